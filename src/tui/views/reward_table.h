/* The Reward view's list of this cycle's tests and their rewards. */
#ifndef RETECS_TUI_VIEWS_REWARD_TABLE_H
#define RETECS_TUI_VIEWS_REWARD_TABLE_H

#include "explorer/model.h"
#include "tui/canvas.h"
#include "tui/viewport.h"

/* While `editing`, `preview` has each row's reward under the new formula, or is NULL if that is not valid. */
void draw_reward_table(const explorer_model *model, viewport *list, rect area, bool editing, const double *preview);

#endif
