/* The schedule of greatest total priority. It is exact up to 20 candidates, and within 0.1% of the
 * best beyond that, unless more than 8 workers make the search too long. */
#ifndef RETECS_ENGINE_SCHEDULE_KNAPSACK_H
#define RETECS_ENGINE_SCHEDULE_KNAPSACK_H

#include "engine/schedule/dominance.h"
#include "engine/schedule/timetable.h"

/* Schedules the rows that have no rank yet, one worker after another. False if out of memory. */
bool knapsack_schedule(timetable *table);

#endif
