#include "report/plot.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool plot_init(plot *grid, int width, int height, size_t points, double low, double high) {
    *grid = (plot){width, height, points, low, high, NULL};
    if (width < 1 || height < 1)
        return false;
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
    return (int)lround((share >= 0     ? MIN(share, 1)
                        : isnan(share) ? 1
                                       : 0) *
                       (4 * grid->height - 1));
}

int plot_column(const plot *grid, size_t point) {
    return dot_x(grid, point) / 2;
}

int plot_row(const plot *grid, double value) {
    return dot_y(grid, value) / 4;
}

uint8_t braille_bit(int x, int y) {
    static const uint8_t bits[4][2] = {{0x01, 0x08}, {0x02, 0x10}, {0x04, 0x20}, {0x40, 0x80}};
    return bits[y % 4][x % 2];
}

short_text braille_glyph(uint8_t dots) {
    return (short_text){{(char)0xE2, (char)(0xA0 | dots >> 6), (char)(0x80 | (dots & 0x3F))}};
}

static void set_dot(plot *grid, int x, int y) {
    grid->cells[y / 4 * grid->width + x / 2] |= braille_bit(x, y);
}

static void join(plot *grid, int x0, int y0, int x1, int y1) {
    const int steps = MAX(MAX(x1 - x0, abs(y1 - y0)), 1);
    for (int step = 0; step <= steps; step++) {
        set_dot(grid, x0 + (int)lround((double)(x1 - x0) * step / steps),
                y0 + (int)lround((double)(y1 - y0) * step / steps));
    }
}

void plot_curve(plot *grid, const double *values, size_t count) {
    int last_x = -1;
    int last_y = 0;
    for (size_t point = 0; point < count;) {
        /* A line passes through the mean of the points that share a column of dots. */
        const int x = dot_x(grid, point);
        double mean = 0;
        double taken = 0;
        for (; point < count && dot_x(grid, point) == x; point++) {
            if (isnan(values[point]))
                continue;
            taken++;
            mean += values[point] / taken - mean / taken;
        }
        const int y = dot_y(grid, mean);
        if (taken > 0)
            join(grid, last_x < 0 ? x : last_x, last_x < 0 ? y : last_y, x, y);
        last_x = taken > 0 ? x : -1;
        last_y = y;
    }
}

short_text plot_glyph(const plot *grid, int column, int row) {
    return braille_glyph(grid->cells[row * grid->width + column]);
}

bool plot_is_blank(const plot *grid, int column, int row) {
    return !grid->cells[row * grid->width + column];
}

void moving_mean(double *values, size_t count, size_t window, double *scratch) {
    size_t seen = 0;
    window = MAX(window, 1);
    double sum = 0; /* of the values over the window's size, which keeps it finite */
    for (size_t i = 0; i < count; i++) {
        if (!isnan(values[i])) {
            if (seen >= window)
                sum -= scratch[seen % window];
            sum += scratch[seen++ % window] = values[i] / (double)window;
        }
        values[i] = seen ? sum * ((double)window / (double)MIN(seen, window)) : NAN;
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

/* ---- The arithmetic of a chart's axes on a grid of cells: round ticks, and the cycles in sight.
 */

enum { MOST_ROWS_PER_STEP = 7, LOW_CHART_ROWS = 5, STEPS_TRIED = 90, LEAST_REACH = 20 };

static const double SLACK = 1e-9, LARGEST = 1e300, SMALLEST = 1e-300;

double round_step(double size) {
    const double power = pow(10, floor(log10(size)));
    const double digits = size / power - SLACK;
    return power * (digits <= 1 ? 1 : digits <= 2 ? 2 : digits <= 5 ? 5 : 10);
}

short_text tick_label(double value, double step) {
    const double size = fabs(value);
    if (step < 1 && step > 9e-4)
        return short_format("%.*f", (int)ceil(-log10(step) - SLACK), value + 0.0);
    if (size > 0 && (size < 1e-3 || size >= 1e12)) {
        const double power = floor(log10(size) + SLACK);
        return short_format("%.12ge%.0f", value / pow(10, power), power);
    }
    if (size < 1e5)
        return short_format("%.12g", value + 0.0);
    if (size < 1e6)
        return short_format("%.12gk", value / 1e3);
    return size < 1e9 ? short_format("%.12gM", value / 1e6) : short_format("%.12gG", value / 1e9);
}

y_tick y_axis_tick(const y_axis *axis, int row) {
    const double upper = axis->top - row;
    const bool above_zero = upper > 0;
    const double steps = (above_zero ? upper : upper - 1) / axis->rows_per_step;
    const double value = steps * axis->step;
    const bool possible = axis->kind != SHARE_VALUES || (value >= 0 && value <= 1 + SLACK);
    if (steps == floor(steps) && possible)
        return (y_tick){value, above_zero};
    const bool touches_zero = upper == 1 || (upper == 0 && row == 0);
    return (y_tick){touches_zero ? 0 : NAN, !above_zero};
}

/* Sets the axis's top and ends, if its rows hold the range. */
static bool place(y_axis *axis, double low, double high, int rows) {
    const double unit = axis->step / axis->rows_per_step;
    const double top = ceil(high / unit - SLACK);
    const double bottom = floor(low / unit + SLACK);
    const double spare = rows - (top - bottom);
    if (spare < 0)
        return false;
    /* Spare rows go to both sides, but not where no value can be. */
    double above = ceil(spare / 2);
    if (high <= 0 && low < 0)
        above = MIN(above, -top);
    if (axis->kind == SHARE_VALUES)
        above = CLAMP(floor(1 / unit + SLACK) - top, 0, above);
    if (low >= 0)
        above = MAX(above, spare - bottom);
    axis->top = top + above;
    axis->high = axis->top * unit;
    axis->low = (axis->top - rows) * unit;
    return true;
}

static bool is_readable(const y_axis *axis, int rows, size_t label_width) {
    int ticks = 0;
    for (int row = 0; row < rows; row++) {
        const double value = y_axis_tick(axis, row).value;
        if (isnan(value))
            continue;
        if (strlen(tick_label(value, axis->step).text) > label_width)
            return false;
        ticks++;
    }
    return ticks >= MIN(rows, 2);
}

/* A low chart has no room to waste, so any single digit is round enough for it. */
static double next_step(double step, int rows) {
    if (rows > LOW_CHART_ROWS)
        return round_step(step * 1.5);
    const double power = pow(10, floor(log10(step) + SLACK));
    return (rint(step / power) + 1) * power;
}

/* The step is 0 if no axis has labels that short. */
static y_axis tightest(double low, double high, int rows, value_kind kind, size_t label_width) {
    y_axis best = {.rows_per_step = 1, .low = low, .high = high};
    double unit = INFINITY;
    double step = round_step(MAX((high - low) / rows / 3, kind == WHOLE_VALUES ? 1 : SMALLEST));
    for (int i = 0; i < STEPS_TRIED && step / MOST_ROWS_PER_STEP < unit; i++) {
        for (int apart = rows >= 7 ? 2 : 1; apart <= CLAMP(rows - 1, 1, MOST_ROWS_PER_STEP);
             apart++) {
            y_axis tried = {.step = step, .rows_per_step = apart, .kind = kind};
            if (step / apart < unit * (1 - SLACK) && place(&tried, low, high, rows) &&
                is_readable(&tried, rows, label_width)) {
                best = tried;
                unit = step / apart;
            }
        }
        step = next_step(step, rows);
    }
    return best;
}

y_axis y_axis_fit(double low, double high, int rows, value_kind kind) {
    if (!(low <= high))
        low = high = 0;
    low = CLAMP(low, -LARGEST, LARGEST);
    high = CLAMP(high, -LARGEST, LARGEST);
    if (high - low <= fabs(high) * SLACK) { /* a flat line is shown against 0 */
        low = MIN(low, 0);
        high = low == 0 && high == 0 ? 1 : MAX(high, 0);
    }
    rows = MAX(rows, 1);
    const y_axis axis = tightest(low, high, rows, kind, TICK_WIDTH);
    return axis.step > 0 ? axis : tightest(low, high, rows, kind, SIZE_MAX);
}

time_window window_around(size_t cycles, size_t cursor, size_t zoom) {
    const size_t count = zoom ? MIN(zoom, cycles) : cycles;
    return (time_window){MIN(cursor - MIN(cursor, count / 2), cycles - count), count};
}

time_window window_up_to(size_t cycles, size_t cursor, size_t zoom) {
    /* The end moves in round jumps, so that the picture mostly stands still. With no line yet, all
     * cycles show. */
    const size_t jump = (size_t)round_step(MAX((double)cursor / 5, 10));
    const size_t reach =
        cursor ? MIN(MAX(((cursor + 1) / jump + 1) * jump, LEAST_REACH), cycles) : cycles;
    if (!zoom || zoom >= reach)
        return (time_window){0, reach};
    return window_around(MIN(MAX(cursor + 1 + zoom / 5, zoom), cycles), cursor, zoom);
}

size_t zoom_step(size_t zoom, size_t whole, int direction) {
    const size_t shown = zoom ? MIN(zoom, whole) : whole;
    size_t next = LEAST_ZOOM;
    if (direction > 0) {
        for (size_t wider = next; wider * 3 <= shown * 2;
             wider = (size_t)round_step((double)wider + 1))
            next = wider;
    } else {
        next = (size_t)round_step((double)shown + 1);
        if (next * 3 > whole * 2)
            return 0; /* too like the whole to be a step of its own */
    }
    return next < whole ? next : 0;
}

void window_columns(time_window window, int width, size_t index, int *from, int *to) {
    const plot grid = {.width = width, .points = window.count};
    const size_t point = index - window.first;
    const int column = plot_column(&grid, point);
    *from = point ? MIN((plot_column(&grid, point - 1) + column) / 2 + 1, column) : 0;
    *to = point + 1 < window.count ? (column + plot_column(&grid, point + 1)) / 2 + 1 : width;
}
