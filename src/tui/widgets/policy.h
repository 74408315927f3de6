/* The policy's priority for each pattern of results, against another input. All else is the
 * selected test's. */
#ifndef RETECS_TUI_WIDGETS_POLICY_H
#define RETECS_TUI_WIDGETS_POLICY_H

#include "explorer/model.h"
#include "tui/canvas.h"

/* The axes are duration, recency, and from this one on the features. */
enum { FEATURE_AXES = 2 };

void draw_policy_map(const explorer_model *model, rect area, size_t axis);

#endif
