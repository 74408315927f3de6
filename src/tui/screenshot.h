/* The screen as text, or as a picture. */
#ifndef RETECS_TUI_SCREENSHOT_H
#define RETECS_TUI_SCREENSHOT_H

#include "tui/canvas.h"

/* Writes what is on the curses screen as text, or as a picture if the path has a picture's ending.
 * The path "-" is standard output. */
bool screenshot_write(const char *path, retecs_error *error);
/* Writes a picture of a part of the screen. A path without a picture's ending gets .svg. */
bool screenshot_write_part(const char *path, rect area, retecs_error *error);
/* Returns what has been drawn so far as text, for the caller to free; NULL if out of memory. */
char *screenshot_text(void);

#endif
