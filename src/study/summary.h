/* A finished study in a line for each cell: means, intervals, and a test against a baseline. */
#ifndef RETECS_STUDY_SUMMARY_H
#define RETECS_STUDY_SUMMARY_H

#include "study/statistics.h"
#include "study/study.h"

typedef struct {
    estimate means[MOST_METRICS];
    size_t baseline;    /* the cell that it is tested against; itself for a baseline */
    comparison against; /* of the tested measure, over the seeds */
    estimate paired;    /* its difference, over the cycles */
    double holm;        /* the p value, corrected over the whole table */
} cell_summary;

/* How one combination of settings did over several histories. */
typedef struct {
    size_t wins, losses, undecided; /* against the baseline, by the paired interval */
    double mean_rank;               /* among the combinations, from 1 */
} standing;

typedef struct {
    const study *of;
    cell_summary *cells;
    bool varies[MAX_SETTINGS];
    const char *labels[MAX_SETTINGS]; /* NAME=LABEL, for a history or a line */
    size_t label_count;
    bool cross_validates;
} study_summary;

/* Each choice is SETTING=VALUE, or a value of a setting that varies. A cell is tested against the
 * most similar cell of its data that has them all; with none, against its data's first cell. */
bool summary_choose_baselines(study_summary *summary, const study *of, const char *const *choices,
                              size_t count, retecs_error *error);
bool summary_compute(study_summary *summary, retecs_error *error);
/* How many combinations each history has; 0 unless there are several of both. */
size_t summary_combinations(const study_summary *summary);
standing summary_standing(const study_summary *summary, size_t combination);
void summary_free(study_summary *summary);

#endif
