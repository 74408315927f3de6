/* The orders of a played run in a workspace: for each cycle its rows, first to last, numbered from 0 as in the file. */
#ifndef RETECS_EXPLORER_STORED_ORDERS_H
#define RETECS_EXPLORER_STORED_ORDERS_H

#include "agents/player.h"
#include "study/recipe.h"

/* Does nothing for another run. */
void orders_save(const recipe *plan, json_builder *json, cJSON *run);
/* If the run has orders, the player becomes its agent. */
bool orders_restore(const cJSON *run, const retecs_history *history, played_cycle **pool, recipe *plan,
                    retecs_error *error);

#endif
