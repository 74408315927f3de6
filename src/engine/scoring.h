/* Scoring an executed cycle, by the durations that its tests really took and against the oracle. */
#ifndef RETECS_ENGINE_SCORING_H
#define RETECS_ENGINE_SCORING_H

#include "engine/run.h"

/* Fills the metrics of the run's record, and the cycle's entry in the run's scores. `measured` has
 * the rows' real durations, negative where there is none; if it is NULL, the history's hold. */
void score_cycle(retecs_run *run, const double *measured);

/* The NAPFD of someone who knows the verdicts, and runs the failures first, shortest first.
 * `record` has been executed, and `durations` are its rows'. The schedule is worked out in
 * `oracle`, which needs its own order, schedule, rank, worker and start. */
double oracle_napfd(const retecs_record *record, const retecs_scene *scene, const double *durations,
                    retecs_record *oracle, sort_item *scratch);

#endif
