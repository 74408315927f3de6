/* Scoring an executed cycle, by the durations that its tests really took and against the oracle. */
#ifndef RETECS_ENGINE_SCORING_H
#define RETECS_ENGINE_SCORING_H

#include <retecs/agent.h>

#include "base/sort.h"
#include "engine/run.h"

/* Under estimated durations it also corrects the record's metrics of time. */
cycle_score score_cycle(retecs_run *run, const double *durations);

/* `record` has been executed, and `durations` are its rows'. The schedule is worked out in
 * `oracle`, which needs its own order, schedule, rank, worker and start. */
double oracle_napfd(const retecs_record *record, const retecs_scene *scene, const double *durations,
                    retecs_record *oracle, sort_item *scratch);

#endif
