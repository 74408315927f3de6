/* Pruning a state folder: old cycles leave the history, and the agent forgets vanished tests. */
#ifndef RETECS_PIPELINE_PRUNE_H
#define RETECS_PIPELINE_PRUNE_H

#include "pipeline/state_folder.h"

typedef struct {
    size_t keep;                 /* the latest cycles to keep; 0 for all */
    const retecs_history *tests; /* those that exist now; NULL for those of the kept cycles */
    bool dry_run;
} prune_request;

typedef struct {
    size_t cycles_dropped, cycles_kept;
    size_t tests_forgotten, tests_kept;
    /* Of the tests that are kept, these have vanished, but the agent's memory refers to them. */
    size_t tests_held;
} prune_outcome;

/* Prunes the state, and counts what goes and what stays. The tests of a pending plan are never
 * forgotten. */
bool pipeline_prune(state_folder *state, const prune_request *request, prune_outcome *outcome,
                    retecs_error *error);

#endif
