/* The lost NAPFD by kind of failure, beside another run's. */
#ifndef RETECS_TUI_WIDGETS_LOSSES_H
#define RETECS_TUI_WIDGETS_LOSSES_H

#include "explorer/model.h"
#include "tui/canvas.h"

/* What the run is compared with. The model's runs are numbered from AGAINST_FIRST_RUN on. */
enum { AGAINST_SORTING, AGAINST_ORACLE, AGAINST_FIRST_RUN };

enum { LOSSES_HEIGHT = 9 };

/* The opponent that lies `step` from `against`, or the next one after it that the model has. So a
 * step of 0 keeps an opponent that is still there. */
size_t next_opponent(const explorer_model *model, size_t against, int step);
void draw_losses(const explorer_model *model, size_t against, rect area);

#endif
