#include "report/axes.h"

#include <math.h>
#include <string.h>

enum {
    MOST_ROWS_PER_STEP = 7,
    LOW_CHART_ROWS = 5,  /* up to this height, a step may be any single digit */
    TALL_CHART_ROWS = 7, /* from this height, ticks are at least two rows apart */
    STEPS_TRIED = 90,
};

/* In cycles: how far a window that follows the cursor reaches, and by how much it grows. */
enum { LEAST_REACH = 20, LEAST_JUMP = 10 };

/* Numbers that differ by less than this differ only by rounding. */
static const double SLACK = 1e-9;
/* Within these, an axis's arithmetic neither overflows nor reaches 0. */
static const double LARGEST = 1e300;
static const double SMALLEST = 1e-300;

double round_step(double size) {
    const double power = pow(10, floor(log10(size)));
    const double digits = size / power - SLACK;
    if (digits <= 1)
        return power;
    if (digits <= 2)
        return power * 2;
    if (digits <= 5)
        return power * 5;
    return power * 10;
}

short_text tick_label(double value, double step) {
    value += 0.0; /* turns -0 into 0 */
    if (step < 1 && step > 9e-4) {
        const int decimals = (int)ceil(-log10(step) - SLACK);
        return short_format("%.*f", decimals, value);
    }

    const double size = fabs(value);
    if (size > 0 && (size < 1e-3 || size >= 1e12)) {
        const double exponent = floor(log10(size) + SLACK);
        return short_format("%.12ge%.0f", value / pow(10, exponent), exponent);
    }
    if (size < 1e5)
        return short_format("%.12g", value);
    if (size < 1e6)
        return short_format("%.12gk", value / 1e3);
    if (size < 1e9)
        return short_format("%.12gM", value / 1e6);
    return short_format("%.12gG", value / 1e9);
}

y_tick y_axis_tick(const y_axis *axis, int row) {
    /* The edges are counted in rows above 0. */
    const double upper_edge = axis->top - row;
    const bool above_zero = upper_edge > 0;
    const double outer_edge = above_zero ? upper_edge : upper_edge - 1;
    const double steps = outer_edge / axis->rows_per_step;
    const double value = steps * axis->step;
    const bool is_possible = axis->kind != SHARE_VALUES || (value >= 0 && value <= 1 + SLACK);
    if (steps == floor(steps) && is_possible)
        return (y_tick){.value = value, .at_top = above_zero};

    /* 0 is named by the row that stands on it, or by the first row if that hangs from it. */
    const bool names_zero = upper_edge == 1 || (upper_edge == 0 && row == 0);
    return (y_tick){.value = names_zero ? 0 : NAN, .at_top = !above_zero};
}

/* What an axis is fitted to. */
typedef struct {
    double low, high;
    int rows;
    value_kind kind;
} axis_request;

/* Sets the top and the ends of an axis whose step is chosen. False if its rows cannot hold the
 * range. */
static bool place_axis(y_axis *axis, const axis_request *request) {
    const double row_span = axis->step / axis->rows_per_step;
    const double top = ceil(request->high / row_span - SLACK);
    const double bottom = floor(request->low / row_span + SLACK);
    const double spare_rows = request->rows - (top - bottom);
    if (spare_rows < 0)
        return false;

    /* Spare rows go to both sides, but not where no value can be. */
    double spare_above = ceil(spare_rows / 2);
    if (request->high <= 0 && request->low < 0)
        spare_above = MIN(spare_above, -top);
    if (axis->kind == SHARE_VALUES) {
        const double rows_up_to_one = floor(1 / row_span + SLACK) - top;
        spare_above = CLAMP(rows_up_to_one, 0, spare_above);
    }
    if (request->low >= 0)
        spare_above = MAX(spare_above, spare_rows - bottom);

    axis->top = top + spare_above;
    axis->high = axis->top * row_span;
    axis->low = (axis->top - request->rows) * row_span;
    return true;
}

/* An axis can be read if all its labels fit, and it has two of them where it has two rows. */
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

/* The search starts well below any step whose rows could hold the range. */
static double first_step(const axis_request *request) {
    const double least_row_span = (request->high - request->low) / request->rows;
    const double least_step = request->kind == WHOLE_VALUES ? 1 : SMALLEST;
    return round_step(MAX(least_row_span / 3, least_step));
}

/* A low chart has no room to waste, so any single digit is round enough for it. */
static double next_step(double step, int rows) {
    if (rows > LOW_CHART_ROWS)
        return round_step(step * 1.5);
    const double power = pow(10, floor(log10(step) + SLACK));
    return (rint(step / power) + 1) * power;
}

/* Finds the readable axis whose rows span least. Its step is 0 if none has labels that short. */
static y_axis tightest_axis(const axis_request *request, size_t label_width) {
    const int rows = request->rows;
    const int least_apart = rows >= TALL_CHART_ROWS ? 2 : 1;
    const int most_apart = CLAMP(rows - 1, 1, MOST_ROWS_PER_STEP);

    y_axis best = {.rows_per_step = 1, .low = request->low, .high = request->high};
    double best_row_span = INFINITY;
    double step = first_step(request);
    for (int i = 0; i < STEPS_TRIED && step / MOST_ROWS_PER_STEP < best_row_span; i++) {
        for (int apart = least_apart; apart <= most_apart; apart++) {
            const double row_span = step / apart;
            const bool is_tighter = row_span < best_row_span * (1 - SLACK);
            if (!is_tighter)
                continue;
            y_axis axis = {.step = step, .rows_per_step = apart, .kind = request->kind};
            if (place_axis(&axis, request) && is_readable(&axis, rows, label_width)) {
                best = axis;
                best_row_span = row_span;
            }
        }
        step = next_step(step, rows);
    }
    return best;
}

y_axis y_axis_fit(double low, double high, int rows, value_kind kind) {
    if (!(low <= high)) {
        low = 0;
        high = 0;
    }
    low = CLAMP(low, -LARGEST, LARGEST);
    high = CLAMP(high, -LARGEST, LARGEST);

    /* A flat line is shown against 0. */
    if (high - low <= fabs(high) * SLACK) {
        low = MIN(low, 0);
        const bool is_all_zero = low == 0 && high == 0;
        high = is_all_zero ? 1 : MAX(high, 0);
    }

    const axis_request request = {.low = low, .high = high, .rows = MAX(rows, 1), .kind = kind};
    const y_axis with_short_labels = tightest_axis(&request, TICK_WIDTH);
    if (with_short_labels.step > 0)
        return with_short_labels;
    return tightest_axis(&request, SIZE_MAX);
}

static size_t cycles_shown(size_t zoom, size_t whole) {
    return zoom ? MIN(zoom, whole) : whole;
}

time_window window_around(size_t cycles, size_t cursor, size_t zoom) {
    const size_t count = cycles_shown(zoom, cycles);
    const size_t centred_first = cursor - MIN(cursor, count / 2);
    return (time_window){.first = MIN(centred_first, cycles - count), .count = count};
}

/* How many cycles show without a zoom. The end moves in round jumps, so that the picture mostly
 * stands still. */
static size_t reach_beyond(size_t cycles, size_t cursor) {
    /* With no line yet, all cycles show. */
    if (!cursor)
        return cycles;
    const size_t jump = (size_t)round_step(MAX((double)cursor / 5, LEAST_JUMP));
    const size_t next_round_end = ((cursor + 1) / jump + 1) * jump;
    const size_t reach = MAX(next_round_end, LEAST_REACH);
    return MIN(reach, cycles);
}

time_window window_up_to(size_t cycles, size_t cursor, size_t zoom) {
    const size_t reach = reach_beyond(cycles, cursor);
    if (!zoom || zoom >= reach)
        return (time_window){.first = 0, .count = reach};

    /* A fifth of the window lies beyond the cursor. */
    const size_t end = MAX(cursor + 1 + zoom / 5, zoom);
    return window_around(MIN(end, cycles), cursor, zoom);
}

static size_t next_round_count(size_t count) {
    return (size_t)round_step((double)count + 1);
}

/* A window of more than two thirds of another is too like it to be a step of its own. */
static bool is_clearly_narrower(size_t narrow, size_t wide) {
    return narrow * 3 <= wide * 2;
}

static size_t zoom_in(size_t count) {
    size_t zoom = LEAST_ZOOM;
    while (is_clearly_narrower(next_round_count(zoom), count))
        zoom = next_round_count(zoom);
    return zoom;
}

static size_t zoom_out(size_t count, size_t whole) {
    const size_t zoom = next_round_count(count);
    return is_clearly_narrower(zoom, whole) ? zoom : 0;
}

size_t zoom_step(size_t zoom, size_t whole, int direction) {
    const size_t count = cycles_shown(zoom, whole);
    const size_t next = direction > 0 ? zoom_in(count) : zoom_out(count, whole);
    return next < whole ? next : 0;
}
