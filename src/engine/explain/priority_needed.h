/* How high a priority a row that was left out would have needed. */
#ifndef RETECS_ENGINE_EXPLAIN_PRIORITY_NEEDED_H
#define RETECS_ENGINE_EXPLAIN_PRIORITY_NEEDED_H

#include "engine/run.h"

/* The least priority that would have got a row of the run's latest cycle scheduled, all else
 * unchanged. It is infinite if none would, and NaN if memory ran out. */
double priority_needed(const retecs_run *run, uint32_t row);

#endif
