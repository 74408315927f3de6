/* How far an agent has moved from its start: whether, late in the run, it still orders tests as it
 * did after its first cycle. */
#ifndef RETECS_STUDY_DIAGNOSIS_MOVEMENT_H
#define RETECS_STUDY_DIAGNOSIS_MOVEMENT_H

#include "study/recipe.h"

typedef struct {
    retecs_run *early;    /* a second run of the recipe, stopped after its first cycle */
    double *early_policy; /* what its agent makes of the cycle in hand */
    size_t pairs, pairs_alike;
} movement_watch;

/* Starts a watch that has been zeroed. Free it whether this succeeds or not. */
bool movement_start(movement_watch *self, const run_recipe *recipe, const run_input *input,
                    retecs_error *error);
/* Takes in the cycle that the run has just done. Only the last quarter of the cycles counts. */
void movement_observe(movement_watch *self, const retecs_run *run);
/* The share of pairs of rows that the agent ordered as it would have after its first cycle, or NaN
 * if there was no pair. */
double movement_same_order(const movement_watch *self);
void movement_free(movement_watch *self);

#endif
