/* Reading a table on two threads. A second thread unpacks and splits the file, and hands its rows
 * over in batches. */
#ifndef RETECS_IO_CSV_TABLE_AHEAD_H
#define RETECS_IO_CSV_TABLE_AHEAD_H

#include "io/csv/table.h"

/* Does what table_read does. The reader's `score` runs on the second thread. Its `take` runs on the
 * caller's, and only after the last call of `score`. */
bool table_read_ahead(source *in, table_reader *reader, retecs_error *error);

#endif
