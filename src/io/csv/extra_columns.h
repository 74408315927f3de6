/* A file's columns beyond those with a role: their names, and the values of those that are asked
 * for. */
#ifndef RETECS_IO_CSV_EXTRA_COLUMNS_H
#define RETECS_IO_CSV_EXTRA_COLUMNS_H

#include "engine/settings/values.h"
#include "io/csv/cells.h"
#include "io/csv/dataset.h"
#include "io/csv/table.h"

typedef struct {
    size_t place; /* in the header */
    readings numbers;
    size_t empty_cells;
} extra_column;

typedef struct {
    extra_column wanted[MOST_COLUMNS_HELD];
    size_t count;
} extra_columns;

/* Records the header's names in the data set, and picks the columns that its options ask for. */
bool extra_columns_choose(extra_columns *self, dataset *data, const table_row *header,
                          retecs_error *error);
/* Adds a row's cell to each of the picked columns. */
bool extra_columns_read(extra_columns *self, const dataset *data, const table_row *row,
                        retecs_error *error);
/* Decides the decimal mark of each column, which leaves its values in `numbers.values[0]`. */
bool extra_columns_settle(extra_columns *self, dataset *data, retecs_error *error);
void extra_columns_free(extra_columns *self);

/* Whether the column of this name holds the verdicts, or the errors that count towards them. */
bool is_verdict_column(const dataset *data, const char *name);
/* Lists the columns that have no role, one to a line. The caller frees the list, which is NULL if
 * out of memory. */
char *further_columns(const dataset *data);
/* The columns that have no role and that no feature reads, by index; NULL past the last. */
const char *unused_column_at(const dataset *data, const retecs_settings *settings, size_t index);

#endif
