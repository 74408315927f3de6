/* The terms and factors of a reward formula: their values for the selected test, and their curves
 * over the cycles. */
#ifndef RETECS_TUI_WIDGETS_REWARD_PARTS_H
#define RETECS_TUI_WIDGETS_REWARD_PARTS_H

#include "explorer/model.h"
#include "tui/canvas.h"

/* Whether this cycle's reward is a formula that can be split into parts. */
bool reward_has_parts(const explorer_model *model);
/* Draws the parts of this cycle's reward. Unless `edited` is NULL, its formula, which must be
 * valid, stands in for that reward, and has no curves yet. */
void draw_reward_parts(const explorer_model *model, const retecs_settings *edited, rect area);

#endif
