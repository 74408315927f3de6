/* The Sweep view: a grid of settings as a heat map or a sorted list, whose cells open as runs. */
#ifndef RETECS_TUI_VIEWS_SWEEP_H
#define RETECS_TUI_VIEWS_SWEEP_H

#include "tui/app.h"

/* The command :sweep. Without words it goes on with one that was cancelled. */
void start_sweep(app *self, const char *words);
/* Takes a new app to where the cell that `from` asked for loses most. */
void sweep_cell_opened(app *self, const app *from);

#endif
