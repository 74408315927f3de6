/* The screen's first line: the data set, the run's settings and the cycle, as far as they fit. */
#ifndef RETECS_TUI_HEADER_LINE_H
#define RETECS_TUI_HEADER_LINE_H

#include "explorer/model.h"
#include "tui/canvas.h"

void draw_header_line(const explorer_model *model, rect area);

#endif
