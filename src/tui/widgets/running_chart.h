/* A metric over the cycles so far, and below it the agent's lead over Sorting. */
#ifndef RETECS_TUI_WIDGETS_RUNNING_CHART_H
#define RETECS_TUI_WIDGETS_RUNNING_CHART_H

#include "explorer/model.h"
#include "tui/canvas.h"

enum { LEAST_RUNNING_CHART = 6 }; /* in lines */

/* Draws the pane. Enlarged, it adds Sorting, Random and a fork's parent as lines, and single cycles
 * as dots. */
void draw_running_chart(const explorer_model *model, rect area);

#endif
