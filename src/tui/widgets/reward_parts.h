/* The terms and factors of a reward formula: their values for the selected test, and their curves
 * over the cycles. */
#ifndef RETECS_TUI_WIDGETS_REWARD_PARTS_H
#define RETECS_TUI_WIDGETS_REWARD_PARTS_H

#include "explorer/model.h"
#include "tui/canvas.h"

/* Whether this cycle's reward comes apart. */
bool reward_has_parts(const explorer_model *model);
/* `edited` is a valid formula that stands in for this cycle's, and has no curve yet; or NULL. */
void draw_reward_parts(const explorer_model *model, const retecs_settings *edited, rect area);

#endif
