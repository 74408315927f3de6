/* A bar for each worker. Time runs from left to right: the schedule up to the budget's mark, then
 * the tests left out. */
#ifndef RETECS_TUI_WIDGETS_BUDGET_BAR_H
#define RETECS_TUI_WIDGETS_BUDGET_BAR_H

#include "explorer/model.h"
#include "tui/canvas.h"

void draw_budget_bars(const explorer_model *model, rect area);

#endif
