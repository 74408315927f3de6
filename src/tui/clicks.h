/* The areas of the screen that take a click. Drawing names them, and they last until the screen is
 * out of date. */
#ifndef RETECS_TUI_CLICKS_H
#define RETECS_TUI_CLICKS_H

#include "tui/canvas.h"

typedef struct app app;
typedef void click_handler(app *self, size_t value);

/* Makes an area take clicks. The handler gets `value` for a click in the area's first column,
 * `value + span` for one in its last, and a value in proportion between them. */
void on_click(rect area, click_handler *handle, size_t value, size_t span);
void clicks_forget(void);
/* Calls the handler of the topmost area at a place. Returns false if there is none. */
bool clicks_deliver(app *self, int x, int y);
/* Keeps clicks from reaching what was drawn in the area before. */
void clicks_cover(rect area);

#endif
