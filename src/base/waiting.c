#include "base/waiting.h"

static _Thread_local wait_hook current;

wait_hook wait_hook_set(wait_hook next) {
    const wait_hook before = current;
    current = next;
    return before;
}

bool should_keep_waiting(double seconds_waited) {
    if (!current.check)
        return true;
    return current.check(current.context, seconds_waited);
}
