/* Part of the Compare view: one cycle as two runs ordered it, with each test's move. */
#ifndef RETECS_TUI_VIEWS_COMPARE_SCHEDULES_H
#define RETECS_TUI_VIEWS_COMPARE_SCHEDULES_H

#include "explorer/model.h"
#include "tui/canvas.h"

/* Lists this cycle in the order of run `index`, with the moves against run `other_index`. */
void draw_compared_schedule(const explorer_model *model, viewport *list, rect area, size_t index,
                            size_t other_index);

#endif
