/* Series on a grid of braille cells: where their points fall, and the curves through them. */
#ifndef RETECS_REPORT_PLOT_H
#define RETECS_REPORT_PLOT_H

#include "base/number.h"
#include "report/axes.h"

typedef struct {
    int width, height; /* in cells, each 2 by 4 dots */
    size_t points;     /* along the x axis */
    double low, high;
    uint8_t *cells; /* a bit for each dot */
} plot;

/* Returns the bit of the dot at (x, y) within its cell. */
uint8_t braille_bit(int x, int y);
/* Returns the glyph that shows a cell's bits. */
short_text braille_glyph(uint8_t dots);

/* Makes an empty grid. False if it would have no cells, or if memory runs out. */
bool plot_init(plot *grid, int width, int height, size_t points, double low, double high);
void plot_free(plot *grid);
/* Draws a line through the values, with a gap where they are NaN. */
void plot_curve(plot *grid, const double *values, size_t count);
/* These return the column of cells in which a point falls, and the row in which a value does. */
int plot_column(const plot *grid, size_t point);
int plot_row(const plot *grid, double value);
short_text plot_glyph(const plot *grid, int column, int row);
bool plot_is_blank(const plot *grid, int column, int row);

/* Finds the columns [*from, *to) of a strip of `width` that are nearest to the cycle at `index`.
 * There is at least one. */
void window_columns(time_window window, int width, size_t index, int *from, int *to);

/* Replaces each value by the mean of the last `window` that are not NaN. `scratch` holds `window`
 * numbers. */
void moving_mean(double *values, size_t count, size_t window, double *scratch);
/* Widens [*low, *high] to hold the values that are not NaN. */
void widen_range(const double *values, size_t count, double *low, double *high);

#endif
