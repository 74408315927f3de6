/* A program that we exchange lines with. It and all that it starts end with us, however we end. */
#ifndef RETECS_OUTSIDE_CHILD_H
#define RETECS_OUTSIDE_CHILD_H

#include "base/base.h"

typedef struct child child;

/* `words` ends with NULL. What it prints goes to the agents' output. */
child *child_start(const char *const *words, retecs_error *error);
void child_stop(child *self);

/* Sends `size` bytes, and returns the first line that `is_reply` takes. Other lines are output too.
 * The line lasts until the next call. NULL if the child ends, takes over `seconds`, or the thread's
 * wait hook gives up; then the child is of no further use. */
const char *child_exchange(child *self, const char *bytes, size_t size,
                           bool (*is_reply)(const char *line), double seconds, retecs_error *error);

#endif
