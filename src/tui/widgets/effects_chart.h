/* Each state feature's effect on the priority, over all cycles. */
#ifndef RETECS_TUI_WIDGETS_EFFECTS_CHART_H
#define RETECS_TUI_WIDGETS_EFFECTS_CHART_H

#include "explorer/model.h"
#include "tui/canvas.h"

void draw_effects_chart(const explorer_model *model, rect area);

#endif
