/* A finished cycle in a sentence or two: what ran, what it found, and what it missed. */
#ifndef RETECS_TUI_WIDGETS_SUMMARY_H
#define RETECS_TUI_WIDGETS_SUMMARY_H

#include "explorer/model.h"
#include "tui/canvas.h"

/* The lines that a summary takes. They are the same for every cycle, so that the table below stands
 * still. */
int summary_height(int width);
void draw_summary(const explorer_model *model, pen *at);

#endif
