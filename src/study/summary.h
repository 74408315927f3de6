/* A finished study in a line for each cell: means, intervals, and a test against a baseline. */
#ifndef RETECS_STUDY_SUMMARY_H
#define RETECS_STUDY_SUMMARY_H

#include "study/statistics.h"
#include "study/study.h"

typedef struct {
    estimate means[MOST_METRICS];
    size_t baseline;    /* the cell that it is tested against; itself for a baseline */
    comparison against; /* the test of the tested metric, over the seeds */
    estimate paired;    /* the difference in that metric, paired by cycle */
    double holm;        /* the test's p value, corrected over the whole table */
} cell_summary;

/* How one combination of settings did over several histories. */
typedef struct {
    size_t wins, losses, undecided; /* against the baseline, by the paired interval */
    double mean_rank;               /* among the combinations, from 1 */
} standing;

typedef struct {
    const study *study;
    cell_summary *cells;
    bool varies[MAX_SETTINGS];        /* whether the cells differ in a setting, by its index */
    const char *labels[MAX_SETTINGS]; /* NAME=LABEL, for a history or a line */
    size_t label_count;
    bool cross_validates;
} study_summary;

/* Starts a summary, and gives each cell its baseline. Each choice is SETTING=VALUE, or a value of a
 * setting that varies. The baseline is the most similar cell on the same data that has every
 * choice. Without choices, it is the first cell on that data. */
bool summary_choose_baselines(study_summary *summary, const study *grid, const char *const *choices,
                              size_t count, retecs_error *error);
/* Fills in each cell's means and tests, once the study has run. */
bool summary_compute(study_summary *summary, retecs_error *error);
/* How many combinations each history has, or 0 unless there are several of both. */
size_t summary_combinations(const study_summary *summary);
/* How a combination did over all histories. A history on which it has no value, for lack of
 * failures, counts as undecided and gives no rank. */
standing summary_standing(const study_summary *summary, size_t combination);
void summary_free(study_summary *summary);

#endif
