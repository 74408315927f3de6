/* Part of the Reward view: the formula worked through for the selected test, and that test's
 * variables. */
#ifndef RETECS_TUI_VIEWS_REWARD_FORMULA_H
#define RETECS_TUI_VIEWS_REWARD_FORMULA_H

#include "explorer/model.h"
#include "tui/canvas.h"
#include "tui/views/reward_preview.h"

/* Both show `typed` in place of the run's own reward. It is NULL unless the editor is open. */
void draw_reward_formula(const explorer_model *model, const reward_preview *typed, rect area);
void draw_reward_variables(const explorer_model *model, const reward_preview *typed, rect area);

#endif
