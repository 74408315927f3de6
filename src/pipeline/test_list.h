/* The tests that exist in one real CI cycle, as a history of one cycle. A duration that was not
 * given is negative. */
#ifndef RETECS_PIPELINE_TEST_LIST_H
#define RETECS_PIPELINE_TEST_LIST_H

#include "io/csv/dataset.h"
#include "pipeline/suite.h"

/* Reads a list of tests: one name a line, a runner's own listing, JSON, or a CSV with the columns
 * test and duration. */
retecs_history *test_list_read(const char *path, const read_options *options, note_list *notes,
                               retecs_error *error);

/* Reads a list's text, for the caller to free. A pipe can be read only once, so whoever needs to
 * look at a list twice calls this, and then the functions below. */
bool test_list_read_text(const char *path, const read_options *options, whole_text *whole,
                         retecs_error *error);
/* Parses a list's text. The columns that the options want come along, and `*suite` is set if the
 * list describes a suite. */
retecs_history *test_list_parse(const char *path, const whole_text *whole,
                                const read_options *options, test_suite **suite, note_list *notes,
                                retecs_error *error);
/* Names the list's further columns, a line each, for the caller to free. The text is empty unless
 * the list is a table, and NULL if memory runs out. */
char *test_list_columns(const char *path, const whole_text *whole, const read_options *options);

#endif
