/* Matching a report's results to a plan's tests, though runners spell names differently in each. */
#ifndef RETECS_PIPELINE_MATCHING_H
#define RETECS_PIPELINE_MATCHING_H

#include "engine/history.h"

#define UNMATCHED UINT32_MAX

/* Gives each result its planned row, or UNMATCHED; no row is given twice. `order` lists the planned rows in the
 * order in which they were to run. Names match as they are, or else without the differences of runners'
 * spellings, or else by their ending; the last two only where that leaves one candidate. */
bool match_results(const retecs_history *planned, const uint32_t *order, const retecs_history *results,
                   uint32_t *row_of, retecs_error *error);
/* The planned name that is most like this one. */
const char *nearest_planned(const retecs_history *planned, const char *name);

#endif
