/* The lost NAPFD by kind of failure, beside another run's. */
#ifndef RETECS_TUI_WIDGETS_LOSSES_H
#define RETECS_TUI_WIDGETS_LOSSES_H

#include "explorer/model.h"
#include "tui/canvas.h"

enum { AGAINST_SORTING, AGAINST_ORACLE, AGAINST_FIRST_RUN, LOSSES_HEIGHT = 9 };

/* The choice after this one that the model has. A step of 0 keeps it if it can. */
size_t next_opponent(const explorer_model *model, size_t against, int step);
void draw_losses(const explorer_model *model, size_t against, rect area);

#endif
