/* A cycle's changed files. */
#ifndef RETECS_TUI_WIDGETS_CHANGES_H
#define RETECS_TUI_WIDGETS_CHANGES_H

#include "explorer/model.h"
#include "tui/canvas.h"

/* In one line; or, with more room, as a list in a frame. */
void draw_changes_of_cycle(const explorer_model *model, size_t cycle, rect area);
/* Names the path that the selected test is nearest to. Without one it writes nothing. */
void draw_nearest_change(const explorer_model *model, pen *at);

#endif
