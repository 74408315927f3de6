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

#endif
