/* Part of the Agent view: the numbers that an agent reports after each cycle, over the cycles. */
#ifndef RETECS_TUI_VIEWS_AGENT_GAUGES_H
#define RETECS_TUI_VIEWS_AGENT_GAUGES_H

#include "explorer/model.h"
#include "tui/canvas.h"

void draw_gauge_chart(const explorer_model *model, rect area, size_t gauge);
/* Gives each gauge one line, on a scale of its own, where there are too many for charts. It starts
 * at gauge `*scroll`, which is kept in range. */
void draw_gauge_lines(const explorer_model *model, size_t *scroll, rect area);

#endif
