/* A metric over the cycles so far, beside Sorting and Random. */
#ifndef RETECS_TUI_WIDGETS_RUNNING_CHART_H
#define RETECS_TUI_WIDGETS_RUNNING_CHART_H

#include "explorer/model.h"
#include "tui/canvas.h"

void draw_running_chart(const explorer_model *model, rect area);

#endif
