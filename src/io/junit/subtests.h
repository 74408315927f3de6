/* Go reports a test and each of its subtests, as TestCart and TestCart/add. The parent's result
 * covers them all. */
#ifndef RETECS_IO_JUNIT_SUBTESTS_H
#define RETECS_IO_JUNIT_SUBTESTS_H

#include "io/junit/junit_batch.h"

/* Sets `parent` in the cases from `first` on, which make up one report. A parent takes at least as
 * long as any of its subtests, and fails if one does. */
bool subtests_find(junit_batch *batch, size_t first, retecs_error *error);

#endif
