/* The Reward view's list of this cycle's tests and their rewards. */
#ifndef RETECS_TUI_VIEWS_REWARD_TABLE_H
#define RETECS_TUI_VIEWS_REWARD_TABLE_H

#include "explorer/model.h"
#include "tui/canvas.h"
#include "tui/views/reward_preview.h"

/* `typed` is NULL unless the editor is open. The table then has a column for the new rewards. */
void draw_reward_table(const explorer_model *model, const reward_preview *typed, viewport *list,
                       rect area);

#endif
