/* Lines and dots on a grid of braille cells, for the explorer and for printed charts. */
#ifndef RETECS_REPORT_PLOT_H
#define RETECS_REPORT_PLOT_H

#include "base/number.h"

enum { MOST_PLOT_SERIES = 32 };

/* Curves that share a cell merge their dots. Single dots and bands are a backdrop, which shows where no curve is. */
typedef struct {
    uint32_t series; /* a bit for each that it shows */
    uint8_t dots;
    bool has_curve;
} plot_cell;

typedef struct {
    int width, height; /* in cells, each 2 by 4 dots */
    size_t points;     /* along the x axis */
    double low, high;
    plot_cell *cells;
} plot;

typedef enum { PLOT_LINE, PLOT_DASHED, PLOT_DOTS } plot_style;

bool plot_init(plot *grid, int width, int height, size_t points, double low, double high);
void plot_free(plot *grid);
/* NaN values are gaps. Series are numbered from 0. */
void plot_series(plot *grid, size_t series, const double *values, size_t count, plot_style style);
/* Stipples the area between two curves. */
void plot_band(plot *grid, size_t series, const double *lower, const double *upper, size_t count);
/* The cell of a point, and of a value. */
int plot_column(const plot *grid, size_t point);
int plot_row(const plot *grid, double value);
short_text plot_glyph(const plot *grid, int column, int row);
/* Whose colour or letter a cell takes; -1 if it is empty. Series that share cells take turns, the last most often. */
int plot_series_at(const plot *grid, int column, int row);

/* Replaces each value by the mean of the last `window` that are not NaN. `scratch` holds `window` numbers. */
void moving_mean(double *values, size_t count, size_t window, double *scratch);
/* Widens [*low, *high] to hold the values that are not NaN. */
void widen_range(const double *values, size_t count, double *low, double *high);

enum { TICK_WIDTH = 6, LEAST_ZOOM = 10 };

/* The least of 1, 2 and 5 times a power of ten that is at least `size`, which must be above 0. */
double round_step(double size);
/* A multiple of `step`, with the digits that the step needs. */
short_text tick_label(double value, double step);

typedef enum { ANY_VALUES, WHOLE_VALUES, SHARE_VALUES /* from 0 to 1 */ } value_kind;

/* Each row stands for a multiple of step / rows_per_step, so a tick is exactly the value of its row. */
typedef struct {
    double step;
    int rows_per_step;
    double top;       /* which multiple the first row is */
    double low, high; /* the values of the lowest and the highest dot, at four dots to a row */
    value_kind kind;
} y_axis;

/* The tightest axis that holds the range. An empty range (low > high) gives 0 to 1. */
y_axis y_axis_fit(double low, double high, int rows, value_kind kind);
/* The tick of a row, counted from the top; NaN if it has none. */
double y_axis_tick(const y_axis *axis, int row);

typedef struct {
    size_t first, count; /* cycles, from 0 */
} time_window;

/* `zoom` of the cycles, centred on the index `cursor` as far as the ends allow. A zoom of 0 is all of them. */
time_window window_around(size_t cycles, size_t cursor, size_t zoom);
/* The same for a chart that ends at the cursor: it reaches only a little further. */
time_window window_up_to(size_t cycles, size_t cursor, size_t zoom);
/* The next round zoom inward (direction > 0) or outward, where `whole` cycles show without one. */
size_t zoom_step(size_t zoom, size_t whole, int direction);
/* The columns [*from, *to) of a strip of `width` that are nearest to the cycle at `index`; at least one. */
void window_columns(time_window window, int width, size_t index, int *from, int *to);

#endif
