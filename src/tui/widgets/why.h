/* Why the selected test got its priority, and why it was missed. */
#ifndef RETECS_TUI_WIDGETS_WHY_H
#define RETECS_TUI_WIDGETS_WHY_H

#include "explorer/model.h"
#include "tui/canvas.h"

void draw_why_pane(const explorer_model *model, rect area);
/* Whether the screen last drawn holds that pane. Each screen starts by forgetting it. */
bool why_pane_in_sight(void);
void why_pane_forget(void);
/* The gist of that pane, on one line. */
void draw_why_line(const explorer_model *model, pen *at);
/* Says in `area` why there is no selected row, and returns true, if there is none. */
bool draw_absence(const explorer_model *model, rect area);
/* Says so, and returns true, if the agent cannot be asked about imagined rows. */
bool draw_unexplainable(const explorer_model *model, pen *at);

#endif
