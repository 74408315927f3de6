/* Recognizing a spreadsheet's last line that sums up the others, and so is no test. */
#ifndef RETECS_IO_CSV_TOTAL_ROW_H
#define RETECS_IO_CSV_TOTAL_ROW_H

#include "engine/history.h"

/* Returns where the text's last line starts, if one of that line's cells is a word such as "Total",
 * and otherwise 0. A NUL must follow the text. */
size_t total_line_start(const char *text, size_t size, bool needs_capital);
/* Whether the last row of one cycle's table has the name and the duration of a total. */
bool ends_in_total(const retecs_history *table);

#endif
