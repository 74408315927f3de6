/* A second thread unpacks and splits the file, and hands its rows over in batches. */
#ifndef RETECS_IO_CSV_TABLE_AHEAD_H
#define RETECS_IO_CSV_TABLE_AHEAD_H

#include "io/csv/table.h"

/* table_read on two threads. `take` runs on the caller's, and only after `score` is done with. */
bool table_read_ahead(source *in, table_reader *reader, retecs_error *error);

#endif
