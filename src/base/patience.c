#include "base/patience.h"

static _Thread_local patience current;

patience patience_set(patience next) {
    const patience before = current;
    current = next;
    return before;
}

bool patience_holds(double seconds_waited) {
    return !current.check || current.check(current.context, seconds_waited);
}
