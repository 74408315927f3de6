/* Long work, done a cycle at a time so that keys never wait for it. */
#ifndef RETECS_EXPLORER_WORK_H
#define RETECS_EXPLORER_WORK_H

#include "explorer/model.h"

bool work_pending(const explorer_model *model);
/* Does a little of it. A run that gets added becomes the shown one. */
void work_step(explorer_model *model);
/* False if there was nothing to cancel. */
bool work_cancel(explorer_model *model);
/* What is going on, and how far it is, from 0 to 1. */
const char *work_progress(const explorer_model *model, double *share);

/* Computes a run to put in `slot`: a run's index, or the number of runs to add one. The old run
 * stays until the new one has reached its end. */
bool work_start_run(explorer_model *model, const run_recipe *recipe, size_t slot,
                    retecs_error *error);
bool work_start_trace(explorer_model *model, const char *path, retecs_error *error);
bool work_all_computed(const explorer_model *model);
/* Goes on computing the runs, if that was cancelled. */
void work_resume(explorer_model *model);

#endif
