/* One test's verdicts over all cycles. */
#ifndef RETECS_TUI_WIDGETS_VERDICTS_H
#define RETECS_TUI_WIDGETS_VERDICTS_H

#include "tui/widgets/chart_drawing.h"

/* Draws a strip in which a cell shows the worst that happened in its cycles. Adds the test's status
 * in every cycle, in sight or not, to `counts`, which has an entry for each row_status. */
void draw_verdicts(const explorer_model *model, time_axis axis, uint32_t test, size_t *counts);
/* Draws the strip and the counts of the selected test, in a pane. */
void draw_test_summary(const explorer_model *model, rect area);

#endif
