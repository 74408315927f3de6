/* The opening of a comparison: its best line, the table of scores that papers print, and
 * cross-validation. It also decides the order of the lines in every table. */
#ifndef RETECS_REPORT_OVERVIEW_H
#define RETECS_REPORT_OVERVIEW_H

#include "report/names.h"

/* A grid with more combinations than this is large. */
enum { LARGE_GRID = 8 };

/* These two return the order of a table's lines, as indices from 0, for the caller to free. A large
 * grid has its best line first, and a small one keeps the order given. If memory runs out, they
 * note that in the report and return NULL. */
uint32_t *cells_in_order(const study *finished, size_t first, size_t end, report *to);
uint32_t *combinations_in_order(const study *finished, report *to);

void report_overview(const study_summary *summary, report *to);

#endif
