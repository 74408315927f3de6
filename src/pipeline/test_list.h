/* The tests that exist in one real CI cycle, as a history of one cycle. A duration that was not
 * given is negative. */
#ifndef RETECS_PIPELINE_TEST_LIST_H
#define RETECS_PIPELINE_TEST_LIST_H

#include "io/csv/dataset.h"
#include "pipeline/suite.h"

/* One name a line, a runner's own listing, JSON, or a CSV with the columns test and duration. */
retecs_history *test_list_read(const char *path, const read_options *options, note_list *notes,
                               retecs_error *error);
/* The same in two steps, since a pipe can be read only once. Columns that the options want come
 * along, and
 * `*suite` is set if the list describes one. */
bool test_list_text(const char *path, const read_options *options, whole_text *whole,
                    retecs_error *error);
retecs_history *test_list_parse(const char *path, const whole_text *whole,
                                const read_options *options, test_suite **suite, note_list *notes,
                                retecs_error *error);
/* Its further columns if it is a table, a line each, for the caller to free. NULL if out of memory.
 */
char *test_list_columns(const char *path, const whole_text *whole, const read_options *options);

#endif
