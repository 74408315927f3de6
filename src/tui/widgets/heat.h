/* Heat: a share from 0 to 1 as a colour of the theme's ramp, or as a shade where there are no
 * colours. */
#ifndef RETECS_TUI_WIDGETS_HEAT_H
#define RETECS_TUI_WIDGETS_HEAT_H

#include "report/grid_figure.h"
#include "tui/canvas.h"

/* Draws `count` cells of a strip. */
void draw_heat(pen *at, int count, double share);
/* Fills the area, with the text in its middle. */
void draw_heat_cell(rect area, double share, const char *text, bool marked);
/* Draws the whole ramp, between the names of its ends. */
void draw_heat_key(pen *at, const char *low, const char *high);

/* A cell of a figure. It is empty unless the value is finite. */
grid_cell heat_figure_cell(double share, const char *text, double value);
/* Gives a figure the ramp as its key. */
void heat_figure_key(grid_figure *map, const char *low, const char *high);

#endif
