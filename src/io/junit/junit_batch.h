/* Adding to a batch of test cases, and putting its cycles in order. */
#ifndef RETECS_IO_JUNIT_JUNIT_BATCH_H
#define RETECS_IO_JUNIT_JUNIT_BATCH_H

#include "io/junit/junit.h"

/* Begins a report, and gives a passing case of it that has neither name nor time. */
bool junit_start_report(junit_batch *batch, junit_case *blank, retecs_error *error);
bool junit_add_case(junit_batch *batch, const junit_case *added, retecs_error *error);
/* A note on one file. Only the first few are kept, so that they do not crowd out the others. */
void junit_note_file(junit_batch *batch, const char *path, const char *format, ...) PRINTF_LIKE(3, 4);
/* Adds the notes that sum up the reading, once it is done. */
void junit_finish_notes(junit_batch *batch);
/* Records that the current cycle ran at this time, if the text is one. */
bool junit_add_timestamp(junit_batch *batch, const char *text, retecs_error *error);
/* The number, from 1, of the first cycle that is dated before an earlier one; 0 if there is none. */
size_t junit_first_out_of_order(const junit_batch *batch);
bool junit_order_by_time(junit_batch *batch, retecs_error *error);
void junit_free(junit_batch *batch);

#endif
