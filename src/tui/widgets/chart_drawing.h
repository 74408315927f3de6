/* Draws a chart with its axes. */
#ifndef RETECS_TUI_WIDGETS_CHART_DRAWING_H
#define RETECS_TUI_WIDGETS_CHART_DRAWING_H

#include "tui/widgets/chart.h"

/* With fewer rows than the least, a chart is not drawn. A pane is to have the usual number. */
enum { AXIS_WIDTH = TICK_WIDTH + 1, LEAST_CHART_ROWS = 2, USUAL_CHART_ROWS = 4 };

/* Where the cycles lie on the screen. */
typedef struct {
    rect area;
    time_window window;
} time_axis;

/* Draws the y axis, the series and their marks, with a cursor at this cycle. */
time_axis chart_draw(const chart *self, const explorer_model *model, rect area);
/* Labels the cycles on the line below a plot, and says there if it is zoomed or fixed. */
void chart_draw_cycles(const explorer_model *model, time_axis axis);
/* The same on the line above it, of which the first `taken` columns of the plot's width hold a
 * title. */
void chart_draw_cycles_above(const explorer_model *model, time_axis axis, int taken);
/* Makes a click go to the cycle under it. */
void jump_on_click(time_axis axis);

#endif
