/* A spreadsheet's last line may sum up the others, and is then no test. */
#ifndef RETECS_IO_CSV_TOTALS_H
#define RETECS_IO_CSV_TOTALS_H

#include "io/csv/dataset.h"

/* Reads one cycle's table from bytes that end in a NUL, and leaves such a line out with a note. */
dataset *dataset_read_without_total(const source_spec *text, const read_options *options, retecs_error *error);

#endif
