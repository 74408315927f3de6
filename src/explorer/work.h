/* Long work, done a cycle at a time so that keys never wait for it. A table in work.c has the kinds
 * of job, in the order in which they get their turn. */
#ifndef RETECS_EXPLORER_WORK_H
#define RETECS_EXPLORER_WORK_H

#include "explorer/model.h"

bool work_pending(const explorer_model *model);
/* Does a little of the most urgent job. A run that gets added becomes the shown one. */
void work_step(explorer_model *model);
/* Cancels or pauses every job. Returns false if none was pending. */
bool work_cancel(explorer_model *model);
/* Returns a word for the most urgent job, and gives its progress, from 0 to 1. The word is empty if
 * no job is pending. */
const char *work_progress(const explorer_model *model, double *share);

/* Starts computing a run to put in `slot`, which is the index of a run to replace, or the number of
 * runs to add one. The old run stays until the new one has reached its end. */
bool work_start_run(explorer_model *model, const run_recipe *recipe, size_t slot,
                    retecs_error *error);
/* Starts writing the shown run's trace to a file. */
bool work_start_trace(explorer_model *model, const char *path, retecs_error *error);
/* Whether every run of the model is complete. */
bool work_all_computed(const explorer_model *model);
/* Goes on computing the runs, if that was cancelled. */
void work_resume(explorer_model *model);

#endif
