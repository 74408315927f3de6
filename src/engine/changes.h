/* The files that each cycle changed, and how near each test's name is to them. */
#ifndef RETECS_ENGINE_CHANGES_H
#define RETECS_ENGINE_CHANGES_H

#include "engine/history.h"

/* Prepares a history, which must have all its cycles, to hold changes. At first, every cycle's
 * changes are unknown. */
bool changes_begin(retecs_history *history, retecs_error *error);
/* Adds a path to the cycle at `index`, whose changes are known from then on. An empty path only
 * makes them known. */
bool changes_add(retecs_history *history, size_t index, const char *path, size_t length,
                 retecs_error *error);
/* Finds each row's nearest path. With `add_columns` it also adds the columns changed_self and
 * similarity, which a history from a log has already. */
bool changes_match(retecs_history *history, bool add_columns, retecs_error *error);
/* The changes of the cycle at `index`; NULL if the history has none, or the cycle's are unknown. */
const cycle_changes *changes_at(const retecs_history *history, size_t index);

#endif
