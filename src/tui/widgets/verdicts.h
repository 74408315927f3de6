/* One test's verdicts over all cycles. */
#ifndef RETECS_TUI_WIDGETS_VERDICTS_H
#define RETECS_TUI_WIDGETS_VERDICTS_H

#include "tui/widgets/chart_drawing.h"

/* A strip in which a cell shows the worst that happened in its cycles. Adds all cycles' fates to
 * `counts`. */
void draw_verdicts(const explorer_model *model, time_axis axis, uint32_t test, size_t *counts);
/* The strip and the counts of the selected test, in a box. */
void draw_test_summary(const explorer_model *model, rect area);

#endif
