/* The areas of the screen that take a click. Drawing names them, and they last until the screen is
 * out of date. */
#ifndef RETECS_TUI_CLICKS_H
#define RETECS_TUI_CLICKS_H

#include "tui/canvas.h"

typedef struct app app;
typedef void click_handler(app *self, size_t value);

/* Across the area, the value grows by `span`. */
void on_click(rect area, click_handler *handle, size_t value, size_t span);
void clicks_forget(void);
/* False if nothing there takes a click. */
bool clicks_deliver(app *self, int x, int y);
/* What was drawn in the area before no longer takes clicks. */
void clicks_cover(rect area);

#endif
