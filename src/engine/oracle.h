/* The NAPFD of someone who knows the verdicts, and runs the failures first, shortest first. */
#ifndef RETECS_ENGINE_ORACLE_H
#define RETECS_ENGINE_ORACLE_H

#include <retecs/agent.h>

#include "base/sort.h"

/* `record` has been executed, and `durations` are its rows'. The schedule is worked out in `oracle`, which needs its
 * own order, schedule, rank, worker and start. */
double oracle_napfd(const retecs_record *record, const retecs_scene *scene, const double *durations,
                    retecs_record *oracle, sort_item *scratch);

#endif
