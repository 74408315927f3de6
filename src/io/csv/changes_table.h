/* Reading a history's changed files from a table: either a CSV file of cycles and paths, or a
 * column of lists in the history's own file. */
#ifndef RETECS_IO_CSV_CHANGES_TABLE_H
#define RETECS_IO_CSV_CHANGES_TABLE_H

#include "io/csv/dataset.h"

/* Reads the changes that the data set's options name, if they name any. `history_file` is what the
 * data set was read from. */
bool dataset_read_changes(dataset *data, const source_spec *history_file, retecs_error *error);

#endif
