/* Writing to a state folder, so that a kill or a full disk leaves either the old state or the new
 * one. state_folder.h describes the steps of a commit, and how an interrupted one is read. */
#ifndef RETECS_PIPELINE_STATE_COMMIT_H
#define RETECS_PIPELINE_STATE_COMMIT_H

#include "pipeline/state_folder.h"

/* Stores the run's agent, and adds `rows` to the history as one more cycle, unless they are empty.
 * `digest`, if it is not NULL, is added to those of the results that have been learned. */
bool state_commit(state_folder *state, retecs_run *run, const char *rows, const char *digest,
                  retecs_error *error);
/* Stores `agent`, with `text` in place of the whole history. `agent` is a document that
 * agent_file_make began, and this frees it. */
bool state_rewrite(state_folder *state, json_builder *agent, const char *text, retecs_error *error);

/* Begins a document for state_save_plan, to which the caller adds the plan. */
json_builder state_start_plan(const state_folder *state);
bool state_save_plan(state_folder *state, json_builder *plan, retecs_error *error);

#endif
