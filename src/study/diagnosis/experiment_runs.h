/* Computes the scores that a set of experiments wants. No score depends on the number of threads.
 *
 * With threads, experiment_set_run makes the missing runs before it returns. Without threads
 * nothing may take long, so it answers CHECK_WAITING instead, and the check passes that on. Whoever
 * called the check then advances the set until no score is missing, rewinds it to the mark made
 * before the check, and calls the check again. So no check has to be written in steps. */
#ifndef RETECS_STUDY_DIAGNOSIS_EXPERIMENT_RUNS_H
#define RETECS_STUDY_DIAGNOSIS_EXPERIMENT_RUNS_H

#include "study/diagnosis/experiments.h"

/* The result of a check, and of every function that it calls which needs scores. */
typedef enum {
    CHECK_DONE,
    CHECK_WAITING, /* scores are missing; no error is set */
    CHECK_FAILED   /* it was cancelled or memory ran out, as the error says */
} check_status;

/* Makes every score that is wanted ready to be read. A run that fails does not fail this function,
 * but marks its experiment as failed. */
check_status experiment_set_run(experiment_set *self, retecs_error *error);

/* Remembers which scores are ready, for experiment_set_rewind. */
void experiment_set_mark(experiment_set *self);
/* Whether a score that is wanted has yet to be computed by experiment_set_advance. */
bool experiment_set_lacks_scores(const experiment_set *self);
/* Does one cycle of the first run whose score is lacking. */
void experiment_set_advance(experiment_set *self);
/* Makes the set look to a check as it did at the mark. The scores computed since then are kept, and
 * become ready when the check asks for them again. */
void experiment_set_rewind(experiment_set *self);

#endif
