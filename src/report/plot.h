/* Curves on a grid of braille cells, for printed charts; and the arithmetic of every chart's axes.
 */
#ifndef RETECS_REPORT_PLOT_H
#define RETECS_REPORT_PLOT_H

#include "base/number.h"

typedef struct {
    int width, height; /* in cells, each 2 by 4 dots */
    size_t points;     /* along the x axis */
    double low, high;
    uint8_t *cells; /* a bit for each dot */
} plot;

/* The bit of the dot at (x, y) within its cell, and the glyph of a cell's bits. */
uint8_t braille_bit(int x, int y);
short_text braille_glyph(uint8_t dots);

bool plot_init(plot *grid, int width, int height, size_t points, double low, double high);
void plot_free(plot *grid);
/* NaN values are gaps. */
void plot_curve(plot *grid, const double *values, size_t count);
/* The cell of a point, and of a value. */
int plot_column(const plot *grid, size_t point);
int plot_row(const plot *grid, double value);
short_text plot_glyph(const plot *grid, int column, int row);
bool plot_is_blank(const plot *grid, int column, int row);

/* Replaces each value by the mean of the last `window` that are not NaN. `scratch` holds `window`
 * numbers. */
void moving_mean(double *values, size_t count, size_t window, double *scratch);
/* Widens [*low, *high] to hold the values that are not NaN. */
void widen_range(const double *values, size_t count, double *low, double *high);

enum { TICK_WIDTH = 6, LEAST_ZOOM = 10 };

/* The least of 1, 2 and 5 times a power of ten that is at least `size`, which must be above 0. */
double round_step(double size);
/* A multiple of `step`, with the digits that the step needs. */
short_text tick_label(double value, double step);

typedef enum { ANY_VALUES, WHOLE_VALUES, SHARE_VALUES /* from 0 to 1 */ } value_kind;

/* Each row spans step / rows_per_step, and its edges are multiples of that. So 0 is never within a
 * row. */
typedef struct {
    double step;
    int rows_per_step;
    double top;       /* which multiple the first row's upper edge is */
    double low, high; /* the values of the lowest and the highest edge */
    value_kind kind;
} y_axis;

/* The tightest axis that holds the range. An empty range (low > high) gives 0 to 1.
 * A range on both sides of 0 needs two rows. */
y_axis y_axis_fit(double low, double high, int rows, value_kind kind);

typedef struct {
    double value; /* NaN if the row has no tick */
    bool at_top;  /* it is the value of the row's upper edge, and not of its lower */
} y_tick;

/* Rows count from the top. A tick names the edge further from 0, so it is the value of a bar that
 * fills its row. */
y_tick y_axis_tick(const y_axis *axis, int row);

typedef struct {
    size_t first, count; /* cycles, from 0 */
} time_window;

/* `zoom` of the cycles, centred on the index `cursor` as far as the ends allow. A zoom of 0 is all
 * of them. */
time_window window_around(size_t cycles, size_t cursor, size_t zoom);
/* The same for a chart that ends at the cursor: it reaches only a little further. */
time_window window_up_to(size_t cycles, size_t cursor, size_t zoom);
/* The next round zoom inward (direction > 0) or outward, where `whole` cycles show without one. */
size_t zoom_step(size_t zoom, size_t whole, int direction);
/* The columns [*from, *to) of a strip of `width` that are nearest to the cycle at `index`; at least
 * one. */
void window_columns(time_window window, int width, size_t index, int *from, int *to);

#endif
