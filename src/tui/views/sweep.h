/* The Sweep view: a grid of settings as a heat map or a sorted list, whose cells open as runs. */
#ifndef RETECS_TUI_VIEWS_SWEEP_H
#define RETECS_TUI_VIEWS_SWEEP_H

#include "tui/app.h"

/* Runs the command :sweep. Without words it goes on with a sweep that was cancelled. */
void start_sweep(app *self, const char *words);
/* Sets up a new app, which holds the runs of the cell that the app `from` asked for. It goes to the
 * cycle in which that cell loses most. */
void sweep_cell_opened(app *self, const app *from);

#endif
