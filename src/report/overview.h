/* A comparison over all its histories: the best line, the table that papers print, cross-validation
 * and ranks. */
#ifndef RETECS_REPORT_OVERVIEW_H
#define RETECS_REPORT_OVERVIEW_H

#include "io/store/json.h"
#include "report/names.h"

enum { LARGE_GRID = 8 };

/* From 0, for the caller to free: the best first in a large grid, else as given. `across` goes by
 * all histories. */
uint32_t *lines_in_order(const study *of, size_t first, size_t count, bool across, report *to);
void report_overview(const study_summary *summary, report *to);
/* Friedman's test, the critical-difference diagram, and one figure of all histories. */
void report_ranks(const study_summary *summary, report *to);
void overview_to_json(const study_summary *summary, json_builder *json);

#endif
