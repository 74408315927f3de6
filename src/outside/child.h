/* A program that we exchange lines with. It and all that it starts end with us, however we end. */
#ifndef RETECS_OUTSIDE_CHILD_H
#define RETECS_OUTSIDE_CHILD_H

#include "base/base.h"

typedef struct child child;

/* Starts the command line `words`, which ends with NULL. What the child prints goes to the agents'
 * output. */
child *child_start(const char *const *words, retecs_error *error);
/* Ends the process and frees the child, which may be NULL. */
void child_stop(child *self);

/* Sends `size` bytes, and returns the first line after them that `is_reply` accepts. That line
 * lasts until the next call. Other lines go to the agents' output.
 *
 * Returns NULL if the child ends, if it takes over `seconds`, or if the thread's wait hook gives
 * up. The child is then of no further use. */
const char *child_exchange(child *self, const char *bytes, size_t size,
                           bool (*is_reply)(const char *line), double seconds, retecs_error *error);

#endif
