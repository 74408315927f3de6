/* Relearning when a file is saved: a reward's, a policy's, or an agent's own. */
#ifndef RETECS_EXPLORER_RELOAD_H
#define RETECS_EXPLORER_RELOAD_H

#include "explorer/model.h"

/* In rising order of news. */
typedef enum { WATCH_NOTHING, WATCH_UNCHANGED, WATCH_SAVED } watch_result;

/* Looks at the shown run's files. A formula replaces the run; an agent comes as a new run beside
 * it. */
watch_result watch_files(explorer_model *model);

#endif
