/* The tests that exist in one real CI cycle, as a history of one cycle. A duration that was not given is negative. */
#ifndef RETECS_PIPELINE_CYCLE_FILES_H
#define RETECS_PIPELINE_CYCLE_FILES_H

#include "io/csv/dataset.h"

/* One name a line, a runner's own listing, JSON, or a CSV with the columns test and duration. */
retecs_history *test_list_read(const char *path, const read_options *options, note_list *notes, retecs_error *error);

#endif
