/* A sweep in a workspace: each cell's settings, the values of its runs, and their blocks summed. */
#ifndef RETECS_EXPLORER_WORKSPACE_STORED_SWEEP_H
#define RETECS_EXPLORER_WORKSPACE_STORED_SWEEP_H

#include "explorer/sweep.h"
#include "io/store/json.h"

/* Adds the member "sweep" to a workspace. */
void sweep_save(const explorer_sweep *self, json_builder *json);
/* Reads that member. If the workspace has none, `*restored` stays as it is. */
bool sweep_restore(const cJSON *document, const read_options *reading, explorer_sweep **restored,
                   retecs_error *error);

#endif
