/* A study's runs as CSV, one line to a run. Every line says which grid and job it belongs to, so a
 * file can be resumed, and shards can be merged without their data. */
#ifndef RETECS_STUDY_RAW_H
#define RETECS_STUDY_RAW_H

#include <stdio.h>

#include "base/number.h"
#include "study/study.h"

/* A name for the study's data and combinations. It does not depend on the number of runs. */
short_text raw_grid_id(const study *self);
void raw_write_header(FILE *out, const study *self);
void raw_write_run(FILE *out, const study *self, const char *grid_id, size_t job);
/* Whether the file is an ordinary one that starts with such a header. */
bool raw_is_raw_file(const char *path);

/* Takes in the runs that a file holds of this study, if it exists, and opens it to add more.
 * `*resumed` is how many it took. Another grid's file is refused and left as it is. A path that
 * names a descriptor is only written to. The caller closes the result. */
FILE *raw_resume(study *self, const char *path, size_t *resumed, retecs_error *error);
/* Fills an empty study from files that together hold every run of one grid. */
bool raw_merge(study *self, char *const *paths, size_t count, retecs_error *error);
/* Counts the runs that were read from a file without every metric's column, and appends the names
 * of the metrics that they lack. */
size_t raw_lacking_metrics(const study *self, char *names, size_t size);

#endif
