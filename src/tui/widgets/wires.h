/* Wires that cross an area from left to right, each from one line to another. */
#ifndef RETECS_TUI_WIDGETS_WIRES_H
#define RETECS_TUI_WIDGETS_WIRES_H

#include "tui/canvas.h"

typedef struct {
    int from, to; /* lines of the area */
    /* This is from -1 to 1. A strong wire is thick, a negative one dashed, and one of 0 faint. */
    double strength;
} wire;

/* Draws the wires, with the first on top. */
void draw_wires(rect area, const wire *wires, size_t count);

#endif
