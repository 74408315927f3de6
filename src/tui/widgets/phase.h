/* The phases on one line, and below them what just happened, in this cycle's own numbers. */
#ifndef RETECS_TUI_WIDGETS_PHASE_H
#define RETECS_TUI_WIDGETS_PHASE_H

#include "explorer/model.h"
#include "tui/canvas.h"

/* How many of the lines in `room` the phases and their words take. */
int phase_height(const explorer_model *model, rect room);
void draw_phase(const explorer_model *model, rect area);

#endif
