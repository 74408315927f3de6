/* A cycle's changed files. */
#ifndef RETECS_TUI_WIDGETS_CHANGES_H
#define RETECS_TUI_WIDGETS_CHANGES_H

#include "explorer/model.h"
#include "tui/canvas.h"

/* Names the files on one line or, given more room, as a list in a pane. */
void draw_changes_of_cycle(const explorer_model *model, size_t cycle, rect area);
/* Names the changed file that the selected test is nearest to. Without one it writes nothing. */
void draw_nearest_change(const explorer_model *model, pen *at);

#endif
