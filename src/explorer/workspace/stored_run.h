/* A run in a workspace: its stages, its edited verdicts, and the orders that the user played. */
#ifndef RETECS_EXPLORER_WORKSPACE_STORED_RUN_H
#define RETECS_EXPLORER_WORKSPACE_STORED_RUN_H

#include "agents/player.h"
#include "io/store/json.h"
#include "study/recipe.h"

/* Adds all of a recipe to a run's object. */
void stored_run_save(const run_recipe *recipe, const retecs_history *history, json_builder *json,
                     cJSON *run);
/* Reads the stages into a zeroed recipe. They can be read before the history is open. */
bool stored_run_read_stages(const cJSON *run, run_recipe *recipe, retecs_error *error);
/* Reads the edits and the orders, which need the history. If the run has orders, they go into the
 * pool, and the player becomes the recipe's agent. */
bool stored_run_attach(const cJSON *run, const retecs_history *history, played_cycle **pool,
                       run_recipe *recipe, retecs_error *error);

#endif
