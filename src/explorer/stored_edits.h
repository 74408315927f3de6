/* A run's edited verdicts in a workspace, where tests go by their names. */
#ifndef RETECS_EXPLORER_STORED_EDITS_H
#define RETECS_EXPLORER_STORED_EDITS_H

#include "study/recipe.h"

void edits_save(const recipe *plan, const retecs_history *history, json_builder *json, cJSON *run);
bool edits_restore(const cJSON *run, const retecs_history *history, recipe *plan, retecs_error *error);

#endif
