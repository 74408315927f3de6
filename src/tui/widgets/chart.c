#include "tui/widgets/chart.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A moving mean spans SPAN_STEP values for every CYCLES_PER_STEP cycles, within these limits. */
enum { SPAN_STEP = 10, CYCLES_PER_STEP = 120, LEAST_SPAN = 10, MOST_SPAN = 50 };

/* How far a centred axis reaches if all its values are 0. */
static const double LEAST_REACH = 0.1;

/* The ranges that the y axes were last fitted to, at one cycle and zoom. There is only one screen,
 * so they are kept here, as are the areas that take clicks in clicks.c. */
static struct {
    size_t cycle, zoom;
    held_axes axes;
} fitted;

bool chart_begin(chart *self, const explorer_model *model, const char *quantity, value_kind kind) {
    *self = (chart){.quantity = quantity, .kind = kind, .cycles = model->history->cycles};
    snprintf(self->title, sizeof self->title, "%s", quantity);
    /* Any series may be a band, which has two values for each cycle. */
    return RESIZE(self->storage, self->cycles * 2 * MOST_SERIES);
}

bool chart_begin_metric(chart *self, const explorer_model *model, const metric *charted) {
    const value_kind kind = charted->is_share ? SHARE_VALUES : ANY_VALUES;
    if (!chart_begin(self, model, metric_title(charted), kind))
        return false;
    const char *const qualifier = charted->needs_a_failure ? "failing " : "";
    snprintf(self->title, sizeof self->title, "%s, mean of the last %zu %scycles",
             metric_title(charted), chart_mean_span(self), qualifier);
    return true;
}

void chart_free(chart *self) {
    free(self->storage);
}

static void fill_with_gaps(double *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        values[i] = NAN;
}

series *chart_add(chart *self, series line) {
    const size_t index = MIN(self->count, MOST_SERIES - 1);
    line.values = self->storage + 2 * index * self->cycles;
    fill_with_gaps(line.values, line.count);
    self->series[index] = line;
    self->count = index + 1;
    return &self->series[index];
}

series *chart_add_band(chart *self, series line) {
    series *const band = chart_add(self, line);
    band->upper = band->values + self->cycles;
    fill_with_gaps(band->upper, band->count);
    return band;
}

series *chart_add_metric(chart *self, series line, const metric *charted,
                         const cycle_score *cycles) {
    series *const added = chart_add(self, line);
    for (size_t i = 0; i < line.count; i++)
        added->values[i] = metric_value(charted, &cycles[i]);
    if (line.shape != SHAPE_DOTS)
        chart_smooth(self, added->values, line.count);
    return added;
}

size_t chart_mean_span(const chart *self) {
    return CLAMP(self->cycles / CYCLES_PER_STEP * SPAN_STEP, LEAST_SPAN, MOST_SPAN);
}

void chart_smooth(const chart *self, double *values, size_t count) {
    double scratch[MOST_SPAN];
    moving_mean(values, count, chart_mean_span(self), scratch);
}

/* In a game, the charts span only the cycles that the player has reached. */
static size_t charted_cycles(const explorer_model *model) {
    if (!model->game.on)
        return model->history->cycles;
    const size_t last_known = model_last_known(model);
    const size_t reached = MAX(last_known, model->at.cycle);
    return MIN(MAX(reached, LEAST_ZOOM), model->history->cycles);
}

time_window cycles_in_sight(const explorer_model *model, bool ends_at_cursor) {
    const size_t cycles = charted_cycles(model);
    const size_t cursor = model->at.cycle - 1;
    if (ends_at_cursor)
        return window_up_to(cycles, cursor, model->at.zoom);
    return window_around(cycles, cursor, model->at.zoom);
}

series series_in_sight(const chart *self, const explorer_model *model, size_t index) {
    const time_window window = cycles_in_sight(model, self->ends_at_cursor);
    const size_t limit = self->ends_at_cursor ? model->at.cycle : window.first + window.count;

    series line = self->series[index];
    const size_t end = MIN(line.count, limit);
    line.count = end > window.first ? end - window.first : 0;
    line.values += window.first;
    if (line.upper)
        line.upper += window.first;
    return line;
}

/* The index of a quantity's axis, or the count of axes if it has none. */
static size_t find_axis(const held_axes *axes, const char *quantity) {
    for (size_t i = 0; i < axes->count; i++) {
        const held_axis *const axis = &axes->items[i];
        if (strncmp(axis->quantity, quantity, sizeof axis->quantity - 1) == 0)
            return i;
    }
    return axes->count;
}

static bool was_fitted_at(const position *at) {
    return fitted.cycle == at->cycle && fitted.zoom == at->zoom;
}

static void remember_range(const position *at, const char *quantity, double low, double high) {
    if (!was_fitted_at(at))
        fitted.axes.count = 0;
    fitted.cycle = at->cycle;
    fitted.zoom = at->zoom;
    if (!isfinite(low) || !isfinite(high))
        return;

    const size_t found = find_axis(&fitted.axes, quantity);
    const size_t index = MIN(found, MOST_HELD_AXES - 1);
    held_axis *const axis = &fitted.axes.items[index];
    *axis = (held_axis){.low = low, .high = high};
    snprintf(axis->quantity, sizeof axis->quantity, "%s", quantity);
    fitted.axes.count = MAX(fitted.axes.count, index + 1);
}

bool chart_has_lines(const chart *self) {
    for (size_t i = 0; i < self->count; i++) {
        const series *const line = &self->series[i];
        const bool is_filled =
            line->shape == SHAPE_AREA || line->shape == SHAPE_TINT || line->shape == SHAPE_BARS;
        if (!is_filled && !line->only_in_figure)
            return true;
    }
    return false;
}

static void widen_to_series(const chart *self, const explorer_model *model, double *low,
                            double *high) {
    for (size_t i = 0; i < self->count; i++) {
        if (self->series[i].only_in_figure)
            continue;
        /* A chart that was out of sight when the axes were fixed holds all its cycles. */
        const series line =
            model->at.fixed_axes ? self->series[i] : series_in_sight(self, model, i);
        widen_range(line.values, line.count, low, high);
        if (line.upper)
            widen_range(line.upper, line.count, low, high);
    }
}

/* How far a centred axis goes to each side of 0, for values from `low` to `high`. */
static double centred_reach(const chart *self, double low, double high) {
    if (self->reach > 0)
        return self->reach;
    const double furthest = MAX(high, -low);
    return furthest == 0 ? LEAST_REACH : furthest;
}

static y_axis fit_y_axis(const chart *self, const explorer_model *model, int rows) {
    double low = INFINITY;
    double high = -INFINITY;
    widen_to_series(self, model, &low, &high);
    const bool has_values = low <= high;

    /* A solid shape is read by its height, so it starts at 0. Lines are read against each other. */
    if (has_values && !chart_has_lines(self)) {
        const double zero = 0;
        widen_range(&zero, 1, &low, &high);
    }
    if (has_values && self->centred) {
        high = centred_reach(self, low, high);
        low = -high;
    }

    if (self->kind != SHARE_VALUES)
        remember_range(&model->at, self->quantity, low, high);
    return y_axis_fit(low, high, rows, self->kind);
}

y_axis chart_y_axis(const chart *self, const explorer_model *model, int rows) {
    if (!model->at.fixed_axes)
        return fit_y_axis(self, model, rows);
    if (self->kind == SHARE_VALUES)
        return y_axis_fit(0, 1, rows, self->kind);

    const held_axes *const held = &model->at.held;
    const size_t index = find_axis(held, self->quantity);
    if (index == held->count)
        return fit_y_axis(self, model, rows);
    return y_axis_fit(held->items[index].low, held->items[index].high, rows, self->kind);
}

void charts_zoom(explorer_model *model, int direction, bool ends_at_cursor) {
    const size_t old_zoom = model->at.zoom;
    model->at.zoom = 0;
    if (direction) {
        const size_t unzoomed = cycles_in_sight(model, ends_at_cursor).count;
        model->at.zoom = zoom_step(old_zoom, unzoomed, direction);
    }

    if (model->at.zoom) {
        model_tell(model, "Charts show %zu cycles around this one; 0 shows all.", model->at.zoom);
    } else if (ends_at_cursor) {
        model_tell(model, "Charts show all cycles so far.");
    } else {
        model_tell(model, "Charts show all cycles.");
    }
}

void charts_toggle_fixed(explorer_model *model) {
    position *const at = &model->at;
    at->fixed_axes = !at->fixed_axes;
    at->held = (held_axes){0};
    if (!at->fixed_axes) {
        model_tell(model, "The y axes fit what is in sight.");
        return;
    }
    if (was_fitted_at(at))
        at->held = fitted.axes;
    model_tell(model, "The y axes are fixed, shares at 0 to 1; Y lets them fit again.");
}
