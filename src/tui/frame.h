/* What surrounds every view: the header, the tabs, and the key bar or a message. */
#ifndef RETECS_TUI_FRAME_H
#define RETECS_TUI_FRAME_H

#include "tui/app.h"

/* Draws the whole screen. */
void draw_screen(app *self);

#endif
