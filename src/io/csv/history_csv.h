/* Reading a data set from a CSV file or a bundled sample. */
#ifndef RETECS_IO_CSV_HISTORY_CSV_H
#define RETECS_IO_CSV_HISTORY_CSV_H

#include "io/csv/dataset.h"

/* Reads a CSV file, or `spec->bytes` if there are any. Errors start with the file's name. */
dataset *dataset_read(const source_spec *spec, const read_options *options, retecs_error *error);
/* Opens a file, "-" or a bundled "sample:NAME". */
dataset *dataset_open(const char *path, const read_options *options, retecs_error *error);

/* Reads one cycle's table from bytes that end in a NUL. If its last line sums up the others, as in
 * a spreadsheet, that line is left out with a note. */
dataset *dataset_read_without_total(const source_spec *text, const read_options *options,
                                    retecs_error *error);

#endif
