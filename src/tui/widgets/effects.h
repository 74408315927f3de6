/* How much each input raises the priority, over all cycles: a strip for each, on one scale. */
#ifndef RETECS_TUI_WIDGETS_EFFECTS_H
#define RETECS_TUI_WIDGETS_EFFECTS_H

#include "explorer/model.h"
#include "tui/canvas.h"

void draw_effects_chart(const explorer_model *model, rect area);

#endif
