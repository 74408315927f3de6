/* Part of the Compare view: one cycle as two runs ordered it, with each test's move between them. */
#ifndef RETECS_TUI_VIEWS_COMPARE_SCHEDULES_H
#define RETECS_TUI_VIEWS_COMPARE_SCHEDULES_H

#include "tui/view.h"

void draw_two_schedules(const explorer_model *model, viewport *list, rect area);

#endif
