/* Every change to the set of runs goes through here, and can be taken back. */
#ifndef RETECS_EXPLORER_UNDO_H
#define RETECS_EXPLORER_UNDO_H

#include "explorer/model.h"

/* Each shows the result. False if memory ran out; then nothing has changed, and `run` is still the
 * caller's. */
/* Puts a run in `slot`, in place of the one there; or adds it, if `slot` is the number of runs. */
bool change_put_run(explorer_model *model, size_t slot, explorer_run *run, retecs_error *error);
bool change_remove_run(explorer_model *model, size_t slot, retecs_error *error);

/* Takes back the last change, or with a positive direction makes the next one again, and says so.
 * False if there is none that way. */
bool change_travel(explorer_model *model, int direction);

#endif
