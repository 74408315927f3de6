/* How a thread that waits for another program learns that it should stop waiting. */
#ifndef RETECS_BASE_PATIENCE_H
#define RETECS_BASE_PATIENCE_H

#include "base/base.h"

/* Called every few milliseconds of a wait. False gives it up. */
typedef bool patience_check(void *context, double seconds_waited);

typedef struct {
    patience_check *check; /* NULL waits on */
    void *context;
} patience;

/* For this thread alone. Returns what was set before. */
patience patience_set(patience next);
bool patience_holds(double seconds_waited);

#endif
