/* Relearning when a file is saved: a reward's, a policy's, or an agent's own. */
#ifndef RETECS_EXPLORER_RELOAD_H
#define RETECS_EXPLORER_RELOAD_H

#include "explorer/model.h"

/* The result for several files is the greatest of theirs. */
typedef enum {
    WATCH_NOTHING, /* there is no file to watch */
    WATCH_UNCHANGED,
    WATCH_SAVED
} watch_result;

/* Looks whether a file that the runs were made from has been saved, and reloads it. A new formula
 * or reward program replaces its run. A new agent comes as a further run beside the shown one. */
watch_result watch_files(explorer_model *model);

#endif
