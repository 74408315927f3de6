/* A study's runs as CSV, a line a run. Every line says which grid and job it is, so a file can be
 * resumed, and shards can be merged without their data. */
#ifndef RETECS_STUDY_RAW_H
#define RETECS_STUDY_RAW_H

#include <stdio.h>

#include "base/number.h"
#include "study/study.h"

/* Names the data and the combinations, but not the number of runs. */
short_text raw_grid_id(const study *self);
void raw_write_header(FILE *out, const study *self);
void raw_write_run(FILE *out, const study *self, const char *grid_id, size_t job);
bool raw_is_raw_file(const char *path);

/* Takes in what a file holds of this study, if it exists, and opens it to add more. Another grid's
 * file is refused and left as it is. A descriptor is only written to. The caller closes the result.
 */
FILE *raw_resume(study *self, const char *path, size_t *resumed, retecs_error *error);
/* Fills an empty study from files that together hold every run of one grid. */
bool raw_merge(study *self, char *const *paths, size_t count, retecs_error *error);

#endif
