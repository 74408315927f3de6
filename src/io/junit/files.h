/* Reading one file of results: finding out what it is, and what to do if it cannot be read. */
#ifndef RETECS_IO_JUNIT_FILES_H
#define RETECS_IO_JUNIT_FILES_H

#include "io/junit/junit_batch.h"

/* Reads a file that the user named: a report, or a table with the columns test and verdict. */
bool junit_read_named(junit_batch *batch, const char *path, retecs_error *error);
/* Reads a file that was found in a folder, and tells whether it is a report. Any other file is
 * passed over, with a note if it holds results in another format. */
bool junit_read_found(junit_batch *batch, const char *path, bool *is_report, retecs_error *error);

#endif
