#include "report/plot.h"

#include <math.h>
#include <stdlib.h>

/* The dots of one cell. */
enum { DOTS_ACROSS = 2, DOTS_DOWN = 4 };

typedef struct {
    int x, y;
} dot;

uint8_t braille_bit(int x, int y) {
    static const uint8_t bits[DOTS_DOWN][DOTS_ACROSS] = {
        {0x01, 0x08},
        {0x02, 0x10},
        {0x04, 0x20},
        {0x40, 0x80},
    };
    return bits[y % DOTS_DOWN][x % DOTS_ACROSS];
}

short_text braille_glyph(uint8_t dots) {
    /* This is the character U+2800 + dots, in UTF-8. */
    return (short_text){{(char)0xE2, (char)(0xA0 | dots >> 6), (char)(0x80 | (dots & 0x3F))}};
}

bool plot_init(plot *grid, int width, int height, size_t points, double low, double high) {
    *grid = (plot){.width = width, .height = height, .points = points, .low = low, .high = high};
    if (width < 1 || height < 1)
        return false;
    grid->cells = calloc((size_t)width * (size_t)height, sizeof *grid->cells);
    return grid->cells != NULL;
}

void plot_free(plot *grid) {
    free(grid->cells);
}

static int dot_x(const plot *grid, size_t point) {
    if (grid->points <= 1)
        return 0;
    const int last_x = DOTS_ACROSS * grid->width - 1;
    return (int)(point * (size_t)last_x / (grid->points - 1));
}

/* A value beyond the range goes to the nearer edge, and NaN goes to the bottom. */
static int dot_y(const plot *grid, double value) {
    const int last_y = DOTS_DOWN * grid->height - 1;
    /* Halving keeps the differences of huge values finite. */
    const double depth = (grid->high / 2 - value / 2) / (grid->high / 2 - grid->low / 2);
    if (isnan(depth))
        return last_y;
    return (int)lround(CLAMP(depth, 0, 1) * last_y);
}

int plot_column(const plot *grid, size_t point) {
    return dot_x(grid, point) / DOTS_ACROSS;
}

int plot_row(const plot *grid, double value) {
    return dot_y(grid, value) / DOTS_DOWN;
}

static void set_dot(plot *grid, int x, int y) {
    const int row = y / DOTS_DOWN;
    const int column = x / DOTS_ACROSS;
    grid->cells[row * grid->width + column] |= braille_bit(x, y);
}

/* `to` must not lie to the left of `from`. */
static void join_dots(plot *grid, dot from, dot to) {
    const int across = to.x - from.x;
    const int down = to.y - from.y;
    const int length = MAX(across, abs(down));
    const int steps = MAX(length, 1);
    for (int step = 0; step <= steps; step++) {
        const int x = from.x + (int)lround((double)across * step / steps);
        const int y = from.y + (int)lround((double)down * step / steps);
        set_dot(grid, x, y);
    }
}

/* Takes the mean of the values that are not NaN, without a sum that could overflow. False if there
 * are none. */
static bool mean_of_known(const double *values, size_t count, double *mean) {
    double known = 0;
    *mean = 0;
    for (size_t i = 0; i < count; i++) {
        if (isnan(values[i]))
            continue;
        known++;
        *mean += values[i] / known - *mean / known;
    }
    return known > 0;
}

void plot_curve(plot *grid, const double *values, size_t count) {
    dot previous = {0};
    bool has_previous = false;
    size_t end = 0;
    for (size_t first = 0; first < count; first = end) {
        /* The line passes through the mean of the points that share a column of dots. */
        const int x = dot_x(grid, first);
        while (end < count && dot_x(grid, end) == x)
            end++;
        double mean;
        if (!mean_of_known(values + first, end - first, &mean)) {
            has_previous = false;
            continue;
        }

        const dot next = {x, dot_y(grid, mean)};
        join_dots(grid, has_previous ? previous : next, next);
        previous = next;
        has_previous = true;
    }
}

short_text plot_glyph(const plot *grid, int column, int row) {
    return braille_glyph(grid->cells[row * grid->width + column]);
}

bool plot_is_blank(const plot *grid, int column, int row) {
    return !grid->cells[row * grid->width + column];
}

/* Returns the first column past the middle between a point and the next. */
static int column_past_middle(const plot *grid, size_t point) {
    return (plot_column(grid, point) + plot_column(grid, point + 1)) / 2 + 1;
}

void window_columns(time_window window, int width, size_t index, int *from, int *to) {
    const plot grid = {.width = width, .points = window.count};
    const size_t point = index - window.first;

    *from = 0;
    if (point > 0) {
        const int past_previous = column_past_middle(&grid, point - 1);
        const int column = plot_column(&grid, point);
        *from = MIN(past_previous, column);
    }
    *to = point + 1 < window.count ? column_past_middle(&grid, point) : width;
}

void moving_mean(double *values, size_t count, size_t window, double *scratch) {
    window = MAX(window, 1);
    size_t seen = 0;
    /* Each value is divided by the window's size before it is added, which keeps the sum finite. */
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        if (!isnan(values[i])) {
            double *const slot = &scratch[seen % window];
            if (seen >= window)
                sum -= *slot;
            *slot = values[i] / (double)window;
            sum += *slot;
            seen++;
        }
        const size_t in_window = MIN(seen, window);
        values[i] = in_window ? sum * ((double)window / (double)in_window) : NAN;
    }
}

void widen_range(const double *values, size_t count, double *low, double *high) {
    for (size_t i = 0; i < count; i++) {
        if (values[i] < *low)
            *low = values[i];
        if (values[i] > *high)
            *high = values[i];
    }
}
