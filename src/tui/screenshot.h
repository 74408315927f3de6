/* The screen as text, or as a picture. */
#ifndef RETECS_TUI_SCREENSHOT_H
#define RETECS_TUI_SCREENSHOT_H

#include "tui/canvas.h"

/* Writes what is on the curses screen as text, or as a picture if the path ends as one does. "-" is
 * standard output. */
bool screenshot_write(const char *path, retecs_error *error);
/* A picture of a part of the screen. A path without a picture's ending gets .svg. */
bool screenshot_write_part(const char *path, rect area, retecs_error *error);
/* What has been drawn so far, for the caller to free; NULL if out of memory. */
char *screenshot_text(void);

#endif
