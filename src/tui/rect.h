/* Rectangles of the screen, measured in cells, and cutting them up for a layout. */
#ifndef RETECS_TUI_RECT_H
#define RETECS_TUI_RECT_H

#include "base/base.h"

typedef struct {
    int x, y, w, h;
} rect;

/* Each cuts a piece off `from` and returns it; a piece is never larger than what is there. */
rect cut_top(rect *from, int height);
rect cut_bottom(rect *from, int height);
rect cut_left(rect *from, int width);
rect cut_right(rect *from, int width);

/* Returns a rectangle of this size in the middle of `within`, and never larger than that. */
rect centred(rect within, int width, int height);
bool rect_holds(rect area, int x, int y);

#endif
