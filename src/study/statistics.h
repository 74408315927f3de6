/* The statistics of repeated runs. NaN values are left out everywhere. */
#ifndef RETECS_STUDY_STATISTICS_H
#define RETECS_STUDY_STATISTICS_H

#include "base/base.h"

typedef struct {
    size_t count;
    double mean, deviation;
    double ci95; /* half the width of Student's interval; NaN for fewer than two values */
} estimate;

estimate estimate_mean(const double *values, size_t count);
/* The mean alone, which is much quicker. */
double mean_of(const double *values, size_t count);

typedef struct {
    double low, high;
} value_range;

/* NaNs are passed over. Without other values, `low` is above `high`. */
value_range range_of(const double *values, size_t count);
/* Shortens a series of `count` values, of which the first `known` are there, to `cells` means.
 * Returns their range. */
value_range means_by_cell(const double *values, size_t known, size_t count, double *means,
                          size_t cells);
/* Whether its ends differ by no more than rounding. */
bool range_is_flat(value_range range);

/* Of a[i] - b[i]. */
estimate estimate_difference(const double *a, const double *b, size_t count);
/* The t for which a Student variable lies within ±t with this probability. */
double student_quantile(double coverage, size_t freedom);

typedef struct {
    double u;   /* Mann-Whitney's, for the first sample */
    double p;   /* two-sided: exact for small samples without ties, else normal with tie and
                   continuity corrections */
    double a12; /* Vargha-Delaney: the chance that the first sample's value is the higher, ties
                   counting half */
} comparison;

bool mann_whitney(const double *a, size_t a_count, const double *b, size_t b_count,
                  comparison *result, retecs_error *error);
/* Each value's place from 1 in rising order; equal ones share the mean of theirs. False if out of
 * memory. */
bool average_ranks(const double *values, size_t count, double *ranks);
/* Spearman's, of ranks. Where `a` has only two values it is the rank-biserial one, which reaches 1
 * when all of one kind lie above the others, however few they are. NaN if either is constant. */
double rank_correlation(const double *a, const double *b, size_t count);
/* Holm's step-down correction, in place. */
bool holm_correct(double *p, size_t count, retecs_error *error);
/* The chance that a chi-squared variable exceeds x. */
double chi_squared_tail(double x, size_t freedom);
/* Nemenyi's: the least gap between two of `methods` mean ranks over `blocks` that is significant at
 * 5%. */
double critical_difference(size_t methods, size_t blocks);
/* The least-squares line through (index, value). */
void trend_line(const double *values, size_t count, double *intercept, double *slope);

#endif
