/* Lines and dots on a grid of braille cells, for the explorer and for printed charts. */
#ifndef RETECS_REPORT_PLOT_H
#define RETECS_REPORT_PLOT_H

#include "base/number.h"

typedef struct {
    int width, height; /* in cells, each 2 by 4 dots */
    size_t points;     /* along the x axis */
    double low, high;
    uint8_t *dots;
    uint8_t *owner; /* each cell shows one series: the last drawn, counted from 1 */
} plot;

typedef enum { PLOT_LINE, PLOT_DASHED, PLOT_DOTS } plot_style;

bool plot_init(plot *grid, int width, int height, size_t points, double low, double high);
void plot_free(plot *grid);
/* NaN values are gaps. */
void plot_series(plot *grid, uint8_t owner, const double *values, size_t count, plot_style style);
/* Stipples the area between two curves. */
void plot_band(plot *grid, uint8_t owner, const double *lower, const double *upper, size_t count);
/* The cell of a point, and of a value. */
int plot_column(const plot *grid, size_t point);
int plot_row(const plot *grid, double value);
short_text plot_glyph(const plot *grid, int column, int row);

/* Replaces each value by the mean of the last `window` that are not NaN. `scratch` holds `window` numbers. */
void moving_mean(double *values, size_t count, size_t window, double *scratch);
/* Widens [*low, *high] to hold the values that are not NaN. */
void widen_range(const double *values, size_t count, double *low, double *high);

#endif
