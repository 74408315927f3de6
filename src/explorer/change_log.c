#include "explorer/change_log.h"

#include <stdlib.h>

void change_log_cut(change_log *log, size_t count) {
    while (log->count > count) {
        log->count--;
        run_change *const change = &log->changes[log->count];
        free(change->recipe);
        explorer_run_free(change->computed);
    }
}

void change_log_free(change_log *log) {
    change_log_cut(log, 0);
    free(log->changes);
}
