/* The policy's priority for each pattern of results, against duration or recency. All else is the selected test's. */
#ifndef RETECS_TUI_WIDGETS_POLICY_MAP_H
#define RETECS_TUI_WIDGETS_POLICY_MAP_H

#include "explorer/model.h"
#include "tui/canvas.h"

void draw_policy_map(const explorer_model *model, rect area, bool by_recency);

#endif
