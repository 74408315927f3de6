/* The changes made to the explorer's runs, as data. undo.h makes them and takes them back. */
#ifndef RETECS_EXPLORER_CHANGE_LOG_H
#define RETECS_EXPLORER_CHANGE_LOG_H

#include "explorer/explorer_run.h"

/* An entry stores what a slot held on the other side of a change: before it while it is done, and
 * after it while it is undone. Undo and redo swap that with what the slot holds now. */
typedef struct {
    enum { RUN_ADDED, RUN_REPLACED, RUN_CLOSED } kind;
    size_t slot;
    /* The recipe of the run that this side has in the slot, or NULL if it has none. */
    run_recipe *recipe;
    /* That run itself. It is also NULL once the run has been freed to save memory. */
    explorer_run *computed;
    /* With these, a freed run can be made again as it was. */
    bool wants_band;
    size_t serial;
    /* The run that this side shows, and the one that it is compared with. */
    size_t run, other;
} run_change;

/* A zeroed log is empty. */
typedef struct {
    run_change *changes;
    size_t count, capacity;
    /* This many changes are in force. The rest have been undone, and can be redone. */
    size_t done;
    /* How many changes were ever recorded. This tells a new change from a redone one. */
    size_t recorded;
} change_log;

/* Keeps only the first `count` changes. */
void change_log_cut(change_log *log, size_t count);
void change_log_free(change_log *log);

#endif
