/* Long work, done a cycle at a time so that keys never wait for it. */
#ifndef RETECS_EXPLORER_WORK_H
#define RETECS_EXPLORER_WORK_H

#include "tui/app.h"

bool work_pending(const app *self);
/* Does a little of it. */
void work_step(app *self);
void work_finish(app *self);
/* False if there was nothing to cancel. */
bool work_cancel(app *self);
/* What is going on, and how far it is, from 0 to 1. */
const char *work_progress(const app *self, double *share);

/* Computes a run to put in `slot`: a run's index, or the number of runs to add one. The old run stays until the
 * new one has reached its end. */
bool work_start_run(app *self, const recipe *plan, size_t slot, retecs_error *error);
bool work_start_trace(app *self, const char *path, retecs_error *error);
/* True if every run is computed; if not, `action` is called again once they are. */
bool work_all_computed(app *self, void (*action)(app *self));
typedef enum { WATCH_NOTHING, WATCH_UNCHANGED, WATCH_SAVED } watch_result;

/* Relearns if the shown run's reward came from a file that has been saved since. */
watch_result work_watch_reward_file(app *self);

#endif
