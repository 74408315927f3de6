/* Putting together the cycle that really ran, from the stored plan and the reported results. */
#ifndef RETECS_PIPELINE_FINISHED_CYCLE_H
#define RETECS_PIPELINE_FINISHED_CYCLE_H

#include "pipeline/pipeline.h"

typedef struct {
    retecs_history *history; /* one cycle: the plan's rows, then the results that match none */
    size_t planned_count;    /* how many of the rows are the plan's */

    /* These are by row. */
    double *ranks;    /* as planned; NOT_SCHEDULED for a row that was left out */
    double *measured; /* the reported duration; negative if unknown */
    bool *skipped;    /* it had its turn, and the runner skipped it */
} finished_cycle;

/* Makes the cycle, and fills in the counts, the notes and `refused` in `learned`. Call
 * finished_cycle_free whether this succeeds or not. */
bool finished_cycle_make(finished_cycle *cycle, const state_folder *state,
                         const junit_batch *results, const learn_request *request,
                         learn_result *learned, retecs_error *error);
void finished_cycle_free(finished_cycle *cycle);

#endif
