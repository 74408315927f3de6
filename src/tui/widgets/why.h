/* Why the selected test got its priority, and why it was missed. */
#ifndef RETECS_TUI_WIDGETS_WHY_H
#define RETECS_TUI_WIDGETS_WHY_H

#include "explorer/model.h"
#include "tui/canvas.h"

void draw_why_pane(const explorer_model *model, rect area);
/* Whether the screen last drawn holds that pane. Each screen starts by forgetting it. */
bool why_pane_in_sight(void);
void why_pane_forget(void);
/* Draws the gist of that pane on one line. */
void draw_why_line(const explorer_model *model, pen *at);
/* Draws a pane whose title is followed by the selected row's name, if there is one. Returns the
 * inside. */
rect draw_pane_about_test(const explorer_model *model, rect area, const char *title);
/* If no row is selected, it says why in `area`, and returns true. */
bool draw_absence(const explorer_model *model, rect area);
/* If the agent cannot be asked about imagined rows, it says so, and returns true. */
bool draw_unexplainable(const explorer_model *model, pen *at);

#endif
