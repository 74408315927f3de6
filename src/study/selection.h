/* Choosing among a study's combinations of settings, and what that choice is worth. */
#ifndef RETECS_STUDY_SELECTION_H
#define RETECS_STUDY_SELECTION_H

#include "study/study.h"

/* A combination's mean over the histories on which it has a value, except the history `left_out`.
 * SIZE_MAX leaves out none. */
double combination_mean(const study *grid, size_t combination, size_t left_out);
/* The combination for which that mean is best, or SIZE_MAX if there is none to choose. An agent
 * that sees the verdicts is never chosen. */
size_t best_combination(const study *grid, size_t left_out);

typedef struct {
    size_t chosen; /* a combination, or SIZE_MAX if there was nothing to choose by */
    double score;  /* its mean on the data that was held out */
    /* With a single history, this is the first cycle that was held out. Otherwise it is 0. */
    double first_cycle;
} validation;

/* Refuses a study that offers no choice, or whose only history cannot be cut in two. */
bool can_cross_validate(const study *grid, retecs_error *error);
/* Chooses a combination on the other histories, and scores it on this one. If there are no others,
 * it chooses on the earlier half of the cycles and scores on the later half. */
validation cross_validate(const study *grid, size_t history);
/* Any combination's mean on the data that cross_validate holds out. */
double held_out_score(const study *grid, size_t history, size_t combination);

typedef struct {
    /* How many histories give every combination a value. With fewer than two, the other members are
     * NaN. */
    size_t histories;
    double statistic, p, critical_difference;
} friedman_test;

/* Friedman's test of whether the combinations differ, with the correction for ties. Unless it is
 * NULL, `mean_ranks` gets each combination's mean rank, where 1 is the best. */
friedman_test friedman(const study *grid, double *mean_ranks);

#endif
