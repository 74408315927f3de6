/* Whether a column gives away the verdict of its own row, as some in research data do. */
#ifndef RETECS_IO_CSV_LEAKS_H
#define RETECS_IO_CSV_LEAKS_H

#include "engine/history.h"

/* Says how, in words that follow the column's name; NULL if there is no sign of it, or no memory to look. */
const char *column_leak(const retecs_history *history, const double *values);

#endif
