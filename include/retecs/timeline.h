/* Random access to a run's cycles. A cycle looks the same however it was reached. */
#ifndef RETECS_TIMELINE_H
#define RETECS_TIMELINE_H

#include <retecs/run.h>

typedef struct retecs_timeline retecs_timeline;

/* Makes a timeline of a run that has made no step. It takes the run over, even on failure.
 * Checkpoints are thinned to fit `memory` bytes. */
RETECS_API retecs_timeline *retecs_timeline_new(retecs_run *run, size_t memory,
                                                retecs_error *error);
RETECS_API void retecs_timeline_free(retecs_timeline *timeline);
/* How many cycles have been computed, and their metrics. */
RETECS_API size_t retecs_timeline_computed(const retecs_timeline *timeline);
RETECS_API const retecs_metrics *retecs_timeline_metrics(const retecs_timeline *timeline);
/* Computes one more cycle. The record lasts until the next call that computes one, and lacks
 * `learned`. */
RETECS_API const retecs_record *retecs_timeline_extend(retecs_timeline *timeline,
                                                       retecs_error *error);
/* The record of any cycle, from 1. It lasts until the next seek. */
RETECS_API const retecs_record *retecs_timeline_seek(retecs_timeline *timeline, size_t cycle,
                                                     retecs_error *error);

#endif
