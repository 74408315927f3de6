/* The files of one real CI cycle: the tests that exist, and the results that came of them. Both come back as a
 * history of at most one cycle, in which a duration that was not given is negative. */
#ifndef RETECS_PIPELINE_CYCLE_FILES_H
#define RETECS_PIPELINE_CYCLE_FILES_H

#include "io/csv/dataset.h"

/* One name a line, or a CSV with the columns test and duration. */
retecs_history *test_list_read(const char *path, const read_options *options, note_list *notes, retecs_error *error);
/* JUnit reports, folders of them, and CSV files with the columns test and verdict. */
retecs_history *results_read(char *const *paths, size_t count, const read_options *options, bool flaky_fails,
                             note_list *notes, retecs_error *error);

#endif
