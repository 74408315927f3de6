/* Every change to the set of runs goes through here, and can be taken back. */
#ifndef RETECS_EXPLORER_UNDO_H
#define RETECS_EXPLORER_UNDO_H

#include "explorer/model.h"

/* Puts a run in `slot` and shows it. It replaces the one there, or is added if `slot` is the number
 * of runs. If memory runs out, nothing changes, and `run` is still the caller's. */
bool change_put_run(explorer_model *model, size_t slot, explorer_run *run, retecs_error *error);
/* Closes the run in `slot`, and shows its neighbour. If memory runs out, nothing changes. */
bool change_remove_run(explorer_model *model, size_t slot, retecs_error *error);

/* Takes back the last change, or with a positive direction makes the next one again, and says so.
 * Returns false if there is none in that direction. */
bool change_travel(explorer_model *model, int direction);

#endif
