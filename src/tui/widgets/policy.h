/* The policy as the Agent view shows it: a map of its priorities, and each feature's effect. */
#ifndef RETECS_TUI_WIDGETS_POLICY_H
#define RETECS_TUI_WIDGETS_POLICY_H

#include "explorer/model.h"
#include "tui/canvas.h"

void draw_policy_map(const explorer_model *model, rect area, size_t axis);

/* The axes are duration, recency, and from this one on the features. */
enum { FEATURE_AXES = 2 };

void draw_effects_chart(const explorer_model *model, rect area);

#endif
