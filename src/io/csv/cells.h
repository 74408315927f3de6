/* What single cells of a history mean. */
#ifndef RETECS_IO_CSV_CELLS_H
#define RETECS_IO_CSV_CELLS_H

#include "base/base.h"
#include "io/csv/columns.h"
#include "io/csv/readings.h"

typedef enum { VERDICT_PASSED, VERDICT_FAILED, VERDICT_SKIPPED } verdict;

#define EMPTY_CELL ((table_cell){"", 0})

/* Drops spaces, no-break ones too, from both ends. The text may no longer end at its NUL. */
table_cell cell_trim(table_cell cell);
/* The row's cell at this place, trimmed. It is empty if the row does not reach that far. */
table_cell trimmed_cell_at(const table_row *row, size_t place);
/* Finds the first cell that holds this name, whatever its case and outer spaces. Returns its place,
 * or NO_COLUMN. */
size_t cell_place(const table_row *row, const char *name);
/* Whether the cell holds this word, without regard to case. */
bool cell_is(table_cell cell, const char *word);
/* Whether the cell is empty, or holds what R, pandas, databases and spreadsheets write for a
 * missing value. */
bool cell_is_missing(table_cell cell);

/* Looks the cell up among the words that the user has given a meaning with --verdict. Returns false
 * if it is none of them. */
bool verdict_from_meanings(table_cell cell, const char *meanings, verdict *result);
/* Reads a verdict that is spelled as a word, such as "ok" or "Timed out". Returns false if the word
 * is unknown. */
bool verdict_from_word(table_cell cell, verdict *result);
/* Reads a verdict that is a whole number, a word, or true or false. */
bool verdict_parse(table_cell cell, verdict_sense sense, verdict *result, retecs_error *error);
/* Reads a list of earlier results, newest first, into `past`. It leaves `last_run` alone. */
bool results_parse(table_cell cell, verdict_sense sense, retecs_past *past, retecs_error *error);

/* Converts an amount to seconds. `unit` is a value of --duration-unit, or empty for seconds. */
double duration_in_seconds(double amount, const char *unit);
/* Adds a duration to a column. `unit` is that of plain numbers, and may be empty. Sets `has_unit`
 * if the cell names a unit of its own. */
bool duration_add(readings *column, table_cell cell, size_t line, const char *unit, bool *has_unit,
                  retecs_error *error);
/* Adds a date, or a number such as epoch seconds, to a column. An empty cell becomes -infinity. */
bool date_add(readings *column, table_cell cell, size_t line, retecs_error *error);

#endif
