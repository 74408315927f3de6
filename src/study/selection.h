/* Choosing among a study's combinations of settings, and what that choice is worth. */
#ifndef RETECS_STUDY_SELECTION_H
#define RETECS_STUDY_SELECTION_H

#include "study/study.h"

/* Its mean over the histories that have a value, leaving out one of them; SIZE_MAX leaves out none.
 */
double combination_mean(const study *of, size_t combination, size_t left_out);
/* By that mean. One that sees the verdicts is never chosen. SIZE_MAX if there is none to choose. */
size_t best_combination(const study *of, size_t left_out);

typedef struct {
    size_t chosen;      /* a combination; SIZE_MAX if there was nothing to choose by */
    double score;       /* its mean on what the choice did not see */
    double first_cycle; /* of that, with a single history; else 0 */
} validation;

bool can_cross_validate(const study *of, retecs_error *error);
/* Chooses on the other histories or, if there are none, on the earlier half of the cycles. */
validation cross_validate(const study *of, size_t history);
/* Any combination's mean on what that choice does not see. */
double held_out_score(const study *of, size_t history, size_t combination);

typedef struct {
    size_t histories; /* on which every combination has a value; with fewer than two, the rest is
                         NaN */
    double statistic, p, critical_difference;
} friedman_test;

/* With the correction for ties. `mean_ranks` may be NULL, or gets one for each combination, the
 * best being 1. */
friedman_test friedman(const study *of, double *mean_ranks);

#endif
