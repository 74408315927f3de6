/* Lines of text in views and dialogs: measuring them, pointing at one, and clicking on them. */
#ifndef RETECS_TUI_TEXT_LINES_H
#define RETECS_TUI_TEXT_LINES_H

#include "tui/canvas.h"
#include "tui/clicks.h"

/* Returns a pen that draws nothing. After some writing, its `y` says how many lines that takes. */
static inline pen measuring_pen(int width) {
    return pen_in((rect){.w = width});
}

/* Moves the pen to the start of line `y` of its area. */
static inline void go_to_line(pen *at, int y) {
    at->x = 0;
    at->y = y;
}

/* Writes the sign that points at a list's chosen line, or a blank on any other line. */
static inline void put_line_pointer(pen *at, bool chosen) {
    put(at, ACCENT, chosen ? "▸" : " ");
}

/* Makes the whole of the pen's line take a click. */
static inline void on_click_in_line(const pen *at, click_handler *handle, size_t value) {
    const rect line = {at->area.x, at->area.y + at->y, at->area.w, 1};
    on_click(line, handle, value, 0);
}

/* Makes the lines that the pen has written since line `top` take a click. */
static inline void on_click_since(const pen *at, int top, click_handler *handle, size_t value) {
    const int end = MIN(at->y, at->area.h);
    const rect lines = {at->area.x, at->area.y + top, at->area.w, end - top};
    on_click(lines, handle, value, 0);
}

#endif
