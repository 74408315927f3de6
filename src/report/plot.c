#include "report/plot.h"

#include <math.h>
#include <stdlib.h>

bool plot_init(plot *grid, int width, int height, size_t points, double low, double high) {
    *grid = (plot){width, height, points, low, high, NULL};
    if (width < 1 || height < 1) return false;
    grid->cells = calloc((size_t)width * (size_t)height, sizeof *grid->cells);
    return grid->cells != NULL;
}

void plot_free(plot *grid) {
    free(grid->cells);
}

static int dot_x(const plot *grid, size_t point) {
    return grid->points > 1 ? (int)(point * (size_t)(2 * grid->width - 1) / (grid->points - 1)) : 0;
}

static int dot_y(const plot *grid, double value) {
    const double share = (grid->high / 2 - value / 2) / (grid->high / 2 - grid->low / 2);
    return (int)lround((share >= 0 ? MIN(share, 1) : isnan(share) ? 1 : 0) * (4 * grid->height - 1));
}

int plot_column(const plot *grid, size_t point) {
    return dot_x(grid, point) / 2;
}

int plot_row(const plot *grid, double value) {
    return dot_y(grid, value) / 4;
}

static void set_dot(plot *grid, size_t series, bool of_curve, int x, int y) {
    static const uint8_t bits[4][2] = {{0x01, 0x08}, {0x02, 0x10}, {0x04, 0x20}, {0x40, 0x80}};
    plot_cell *const cell = &grid->cells[y / 4 * grid->width + x / 2];
    if (cell->has_curve && !of_curve) return;
    if (of_curve && !cell->has_curve) *cell = (plot_cell){.has_curve = true};
    cell->series |= UINT32_C(1) << series;
    cell->dots |= bits[y % 4][x % 2];
}

static void join(plot *grid, size_t series, int x0, int y0, int x1, int y1, plot_style style) {
    const int steps = MAX(MAX(x1 - x0, abs(y1 - y0)), 1);
    for (int step = 0; step <= steps; step++) {
        const int x = x0 + (int)lround((double)(x1 - x0) * step / steps),
                  y = y0 + (int)lround((double)(y1 - y0) * step / steps);
        if (style == PLOT_LINE || x % 4 != 3) set_dot(grid, series, true, x, y);
    }
}

void plot_series(plot *grid, size_t series, const double *values, size_t count, plot_style style) {
    int last_x = -1, last_y = 0;
    for (size_t point = 0; point < count;) {
        /* A line passes through the mean of the points that share a column of dots. */
        const int x = dot_x(grid, point);
        double mean = 0, taken = 0;
        for (; point < count && dot_x(grid, point) == x; point++) {
            if (isnan(values[point])) continue;
            if (style == PLOT_DOTS) set_dot(grid, series, false, x, dot_y(grid, values[point]));
            taken++;
            mean += values[point] / taken - mean / taken;
        }
        const int y = dot_y(grid, mean);
        if (taken > 0 && style != PLOT_DOTS)
            join(grid, series, last_x < 0 ? x : last_x, last_x < 0 ? y : last_y, x, y, style);
        last_x = taken > 0 ? x : -1;
        last_y = y;
    }
}

void plot_band(plot *grid, size_t series, const double *lower, const double *upper, size_t count) {
    for (size_t point = 0; point < count; point++) {
        if (isnan(lower[point])) continue;
        const int from = dot_x(grid, point), to = dot_x(grid, MIN(point + 1, count - 1));
        for (int x = from; x <= to; x++)
            for (int y = dot_y(grid, upper[point]); y <= dot_y(grid, lower[point]); y++)
                if ((x + 2 * y) % 4 == 0) set_dot(grid, series, false, x, y);
    }
}

short_text plot_glyph(const plot *grid, int column, int row) {
    const unsigned dots = grid->cells[row * grid->width + column].dots;
    return (short_text){{(char)0xE2, (char)(0xA0 | dots >> 6), (char)(0x80 | (dots & 0x3F))}};
}

int plot_series_at(const plot *grid, int column, int row) {
    const uint32_t present = grid->cells[row * grid->width + column].series;
    int sharing[MOST_PLOT_SERIES], count = 0;
    for (int series = 0; series < MOST_PLOT_SERIES && present >> series; series++)
        if (present >> series & 1) sharing[count++] = series;
    if (!count) return -1;
    return sharing[count == 1 || column % 2 == 0 ? count - 1 : column / 2 % (count - 1)];
}

void moving_mean(double *values, size_t count, size_t window, double *scratch) {
    size_t seen = 0;
    window = MAX(window, 1);
    double sum = 0; /* of the values over the window's size, which keeps it finite */
    for (size_t i = 0; i < count; i++) {
        if (!isnan(values[i])) {
            if (seen >= window) sum -= scratch[seen % window];
            sum += scratch[seen++ % window] = values[i] / (double)window;
        }
        values[i] = seen ? sum * ((double)window / (double)MIN(seen, window)) : NAN;
    }
}

void widen_range(const double *values, size_t count, double *low, double *high) {
    for (size_t i = 0; i < count; i++) {
        if (values[i] < *low) *low = values[i];
        if (values[i] > *high) *high = values[i];
    }
}
