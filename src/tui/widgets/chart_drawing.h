/* Draws a chart with its axes. */
#ifndef RETECS_TUI_WIDGETS_CHART_DRAWING_H
#define RETECS_TUI_WIDGETS_CHART_DRAWING_H

#include "tui/widgets/chart.h"

enum {
    AXIS_WIDTH = TICK_WIDTH + 1,
    LEAST_CHART_ROWS = 2, /* with fewer, a chart is not drawn */
    USUAL_CHART_ROWS = 4  /* what a pane should give it */
};

/* Where the cycles lie on the screen. */
typedef struct {
    rect area;
    time_window window;
} time_axis;

/* Draws the y axis, the series and their marks, with a cursor at this cycle. */
time_axis chart_draw(const chart *self, const explorer_model *model, rect area);
/* Labels the cycles on the line below a plot, and says there if it is zoomed or fixed. */
void chart_draw_cycles(const explorer_model *model, time_axis axis);
/* Labels the cycles on the line above a plot, where a title covers the plot's first `taken`
 * columns. */
void chart_draw_cycles_above(const explorer_model *model, time_axis axis, int taken);
/* Makes a click go to the cycle under it. */
void jump_on_click(time_axis axis);

#endif
