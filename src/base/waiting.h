/* How a thread that waits for another program learns that it should stop waiting. */
#ifndef RETECS_BASE_WAITING_H
#define RETECS_BASE_WAITING_H

#include <stdbool.h>

/* This is called every few milliseconds of a wait. It returns false to give the wait up. */
typedef bool wait_check(void *context, double seconds_waited);

typedef struct {
    wait_check *check; /* NULL never gives up */
    void *context;
} wait_hook;

/* Sets the hook of the calling thread alone. Returns the hook that it replaces. */
wait_hook wait_hook_set(wait_hook next);
/* Asks the calling thread's hook whether to wait on. */
bool should_keep_waiting(double seconds_waited);

#endif
