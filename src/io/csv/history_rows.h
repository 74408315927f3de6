/* Reading a CSV history into a draft, row by row. */
#ifndef RETECS_IO_CSV_HISTORY_ROWS_H
#define RETECS_IO_CSV_HISTORY_ROWS_H

#include "io/csv/draft.h"

/* Reads the header and every row. The draft must start as zeros, but for its data set. */
bool draft_read_rows(csv_draft *draft, source *in, retecs_error *error);

#endif
