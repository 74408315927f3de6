/* Writing what an app shows to a file. Each function tells the user how that went. */
#ifndef RETECS_TUI_CAPTURE_H
#define RETECS_TUI_CAPTURE_H

#include "tui/app.h"

/* Writes the whole screen, as text or as a picture. */
void capture_screen(app *self, const char *path);
/* Writes a chart or a map of the screen as a figure, with its numbers. Without one, it writes a
 * picture of the focused pane. */
void capture_figure(app *self, const char *path);

#endif
