/* The schedule of greatest total priority: exact up to 20 candidates, within 0.1% of the best beyond, unless
 * more than 8 workers make the search too long. */
#ifndef RETECS_ENGINE_KNAPSACK_H
#define RETECS_ENGINE_KNAPSACK_H

#include "engine/timetable.h"

/* False if out of memory. */
bool knapsack_schedule(timetable *table);

#endif
