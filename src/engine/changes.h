/* The files that each cycle changed, and how near each test's name is to them. */
#ifndef RETECS_ENGINE_CHANGES_H
#define RETECS_ENGINE_CHANGES_H

#include "engine/history.h"

/* Gives a history, whose cycles are all there, unknown changes in each. */
bool changes_begin(retecs_history *history, retecs_error *error);
/* The cycle at `index` becomes known. An empty path adds nothing. */
bool changes_add(retecs_history *history, size_t index, const char *path, size_t length,
                 retecs_error *error);
/* Finds each row's nearest path and, unless the history has them from a log, adds the two columns.
 */
bool changes_match(retecs_history *history, bool add_columns, retecs_error *error);
/* NULL if the history has no changes, or the cycle's are unknown. */
const cycle_changes *changes_at(const retecs_history *history, size_t index);

#endif
