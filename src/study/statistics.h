/* The statistics of repeated runs. NaN values are left out everywhere. */
#ifndef RETECS_STUDY_STATISTICS_H
#define RETECS_STUDY_STATISTICS_H

#include <math.h>

#include "base/base.h"

/* The probability with which every interval holds the true value. */
#define INTERVAL_COVERAGE 0.95

typedef struct {
    size_t count;
    double mean, deviation;
    double ci95; /* half the width of Student's interval; NaN for fewer than two values */
} estimate;

/* What is known without any values. */
#define UNKNOWN_ESTIMATE ((estimate){.count = 0, .mean = NAN, .deviation = NAN, .ci95 = NAN})

estimate estimate_mean(const double *values, size_t count);
/* Estimates the mean of a[i] - b[i]. If `b` is NULL, nothing is subtracted. */
estimate estimate_difference(const double *a, const double *b, size_t count);
/* The t for which a Student variable lies within ±t with this probability. */
double student_quantile(double coverage, size_t freedom);

/* A mean that takes its values one at a time. It starts zeroed. */
typedef struct {
    double mean, count;
} online_mean;

void online_mean_add(online_mean *self, double value);
/* The mean so far, or NaN if there has been no value. */
double online_mean_value(const online_mean *self);
/* The mean without an interval, which is much quicker than estimate_mean. */
double mean_of(const double *values, size_t count);

typedef struct {
    double low, high;
} value_range;

/* The lowest and the highest value. If there is none, `low` is above `high`. */
value_range range_of(const double *values, size_t count);
/* Whether the range's ends differ by no more than rounding. */
bool range_is_flat(value_range range);
/* Shortens a series of `count` values, of which the first `known` are there, to `cells` means.
 * Returns the range of those means. */
value_range means_by_cell(const double *values, size_t known, size_t count, double *means,
                          size_t cells);
/* Fits the least-squares line through the points (index, value). */
void trend_line(const double *values, size_t count, double *intercept, double *slope);

typedef struct {
    double u; /* Mann and Whitney's U, for the first sample */
    /* The two-sided p value. It is exact for small samples without ties. Otherwise it comes from
     * the normal approximation, with corrections for ties and continuity. */
    double p;
    /* Vargha and Delaney's effect size: the chance that a value of the first sample is higher than
     * one of the second, where a tie counts half. */
    double a12;
} comparison;

/* Compares two samples by the Mann-Whitney test. The result is NaN if either is empty. */
bool mann_whitney(const double *a, size_t a_count, const double *b, size_t b_count,
                  comparison *result, retecs_error *error);
/* Gives each value its place in rising order, from 1. Equal values share the mean of their places.
 * It returns false if memory runs out. */
bool average_ranks(const double *values, size_t count, double *ranks);
/* Spearman's correlation of two lists of ranks, or NaN if either is constant. Where `a` has only
 * two values it is the rank-biserial correlation, which reaches 1 when all of one kind lie above
 * the others, however few they are. */
double rank_correlation(const double *a, const double *b, size_t count);
/* Applies Holm's step-down correction to p values, in place. */
bool holm_correct(double *p, size_t count, retecs_error *error);
/* The chance that a chi-squared variable exceeds x. */
double chi_squared_tail(double x, size_t freedom);
/* Nemenyi's critical difference: the least gap that is significant at 5% between the mean ranks of
 * two of `methods`, ranked in each of `blocks`. */
double critical_difference(size_t methods, size_t blocks);

#endif
