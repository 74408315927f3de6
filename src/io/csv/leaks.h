/* Whether a column gives away the verdict of its own row, as some in research data do. */
#ifndef RETECS_IO_CSV_LEAKS_H
#define RETECS_IO_CSV_LEAKS_H

#include "engine/history.h"

/* Looks for a leak in a column, which has a value for each row. Returns words that say how it
 * leaks, or NULL if there is no sign of a leak or no memory to look for one. */
const char *column_leak(const retecs_history *history, const double *values);

#endif
