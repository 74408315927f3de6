/* One test's verdicts over all cycles. */
#ifndef RETECS_TUI_WIDGETS_VERDICTS_H
#define RETECS_TUI_WIDGETS_VERDICTS_H

#include "explorer/model.h"
#include "tui/canvas.h"

/* A strip in which a cell shows the worst that happened in its cycles. Adds each fate to `counts`. */
void draw_verdicts(const explorer_model *model, rect area, uint32_t test, size_t *counts);
/* The strip and the counts of the selected test, in a box. */
void draw_test_summary(const explorer_model *model, rect area);

#endif
