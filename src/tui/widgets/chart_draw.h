/* Draws a chart: braille, or letters and dots in ASCII. */
#ifndef RETECS_TUI_WIDGETS_CHART_DRAW_H
#define RETECS_TUI_WIDGETS_CHART_DRAW_H

#include "tui/canvas.h"
#include "tui/widgets/chart_axes.h"

enum { AXIS_WIDTH = TICK_WIDTH + 1 };

/* Where the cycles lie on the screen. */
typedef struct {
    rect area;
    time_window window;
} time_axis;

/* Draws the y axis, the series and their marks, with a cursor at this cycle. */
time_axis chart_draw(const chart *self, const explorer_model *model, rect area);
/* Labels the cycles on the line below a plot, and says there if it is zoomed or fixed. */
void chart_draw_cycles(const explorer_model *model, time_axis axis);
/* Makes a click go to the cycle under it. */
void jump_on_click(time_axis axis);

#endif
