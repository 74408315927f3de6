/* The changes made to the explorer's runs, as data. undo.h makes and takes them back. */
#ifndef RETECS_EXPLORER_CHANGE_LOG_H
#define RETECS_EXPLORER_CHANGE_LOG_H

#include "explorer/track.h"

/* It holds the side of the change that is not in force. */
typedef struct {
    enum { RUN_ADDED, RUN_REPLACED, RUN_CLOSED } kind;
    size_t slot;
    recipe *plan;    /* NULL if that side has no run */
    track *computed; /* may be NULL even so */
    bool wants_band;
    size_t serial;
    size_t run, other; /* those shown on that side */
} run_change;

/* Zeroed, it is empty. */
typedef struct {
    run_change *changes;
    size_t count, capacity;
    size_t done;     /* the rest can be redone */
    size_t recorded; /* ever, which tells a new change from a redone one */
} change_log;

/* Keeps only the first `count` changes. */
void change_log_cut(change_log *log, size_t count);
void change_log_free(change_log *log);

#endif
