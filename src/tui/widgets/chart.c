#include "tui/widgets/chart.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* ---- What a chart over the cycles shows: named series of one quantity. */

enum { LEAST_SPAN = 10, MOST_SPAN = 50 };

/* How far a centred axis reaches if all its values are 0. */
static const double LEAST_REACH = 0.1;

bool chart_begin(chart *self, const explorer_model *model, const char *quantity, value_kind kind) {
    *self = (chart){.quantity = quantity, .kind = kind, .cycles = model->history->cycles};
    snprintf(self->title, sizeof self->title, "%s", quantity);
    return RESIZE(self->storage, self->cycles * 2 * MOST_SERIES);
}

bool chart_begin_metric(chart *self, const explorer_model *model, const metric *which) {
    if (!chart_begin(self, model, metric_title(which), which->is_share ? SHARE_VALUES : ANY_VALUES))
        return false;
    snprintf(self->title, sizeof self->title, "%s, mean of the last %zu %scycles",
             metric_title(which), chart_mean_span(self), which->needs_a_failure ? "failing " : "");
    return true;
}

void chart_free(chart *self) {
    free(self->storage);
}

series *chart_add(chart *self, series line) {
    self->count = MIN(self->count, MOST_SERIES - 1);
    line.values = self->storage + 2 * self->count * self->cycles;
    for (size_t i = 0; i < line.count; i++)
        line.values[i] = NAN;
    self->lines[self->count] = line;
    return &self->lines[self->count++];
}

series *chart_add_band(chart *self, series line) {
    series *const band = chart_add(self, line);
    band->upper = band->values + self->cycles;
    for (size_t i = 0; i < band->count; i++)
        band->upper[i] = NAN;
    return band;
}

series *chart_add_metric(chart *self, series line, const metric *which, const cycle_score *cycles) {
    series *const added = chart_add(self, line);
    for (size_t i = 0; i < line.count; i++)
        added->values[i] = metric_value(which, &cycles[i]);
    if (line.shape != SHAPE_DOTS)
        chart_smooth(self, added->values, line.count);
    return added;
}

size_t chart_mean_span(const chart *self) {
    return CLAMP(self->cycles / 120 * 10, LEAST_SPAN, MOST_SPAN);
}

void chart_smooth(const chart *self, double *values, size_t count) {
    double scratch[MOST_SPAN];
    moving_mean(values, count, chart_mean_span(self), scratch);
}

/* ---- The part of a chart that is in sight, as the user has zoomed it and fixed its y axis. */

/* The ranges fitted at one cycle and zoom. Like the areas that take clicks, they belong to the one
 * screen. */
static struct {
    size_t cycle, zoom;
    held_axes axes;
} fitted;

time_window cycles_in_sight(const explorer_model *model, bool ends_at_cursor) {
    size_t cycles = model->history->cycles;
    if (model->game.on)
        cycles = MIN(MAX(MAX(model_last_known(model), model->at.cycle), LEAST_ZOOM), cycles);
    return (ends_at_cursor ? window_up_to : window_around)(cycles, model->at.cycle - 1,
                                                           model->at.zoom);
}

series series_in_sight(const chart *self, const explorer_model *model, size_t index) {
    const time_window window = cycles_in_sight(model, self->ends_at_cursor);
    series line = self->lines[index];
    const size_t end =
        MIN(line.count, self->ends_at_cursor ? model->at.cycle : window.first + window.count);
    line.count = end - MIN(end, window.first);
    line.values += window.first;
    if (line.upper)
        line.upper += window.first;
    return line;
}

/* The count if the quantity is not among them. */
static size_t find_axis(const held_axes *axes, const char *quantity) {
    size_t i = 0;
    while (i < axes->count &&
           strncmp(axes->of[i].quantity, quantity, sizeof axes->of[i].quantity - 1) != 0)
        i++;
    return i;
}

static void remember(const position *at, const char *quantity, double low, double high) {
    if (fitted.cycle != at->cycle || fitted.zoom != at->zoom)
        fitted.axes.count = 0;
    fitted.cycle = at->cycle;
    fitted.zoom = at->zoom;
    if (!isfinite(low) || !isfinite(high))
        return;
    const size_t i = MIN(find_axis(&fitted.axes, quantity), MOST_HELD_AXES - 1);
    fitted.axes.of[i] = (held_axis){.low = low, .high = high};
    snprintf(fitted.axes.of[i].quantity, sizeof fitted.axes.of[i].quantity, "%s", quantity);
    fitted.axes.count = MAX(fitted.axes.count, i + 1);
}

bool chart_has_lines(const chart *self) {
    for (const series *line = self->lines; line < self->lines + self->count; line++) {
        const bool is_filled =
            line->shape == SHAPE_AREA || line->shape == SHAPE_TINT || line->shape == SHAPE_BARS;
        if (!is_filled && !line->only_in_figure)
            return true;
    }
    return false;
}

y_axis chart_y_axis(const chart *self, const explorer_model *model, int rows) {
    const position *const at = &model->at;
    if (at->fixed_axes && self->kind == SHARE_VALUES)
        return y_axis_fit(0, 1, rows, self->kind);
    const size_t held = find_axis(&at->held, self->quantity);
    if (at->fixed_axes && held < at->held.count)
        return y_axis_fit(at->held.of[held].low, at->held.of[held].high, rows, self->kind);
    double low = INFINITY;
    double high = -INFINITY;
    for (size_t i = 0; i < self->count; i++) {
        if (self->lines[i].only_in_figure)
            continue;
        /* A chart that was out of sight when the axes were fixed holds all its cycles. */
        const series line = at->fixed_axes ? self->lines[i] : series_in_sight(self, model, i);
        widen_range(line.values, line.count, &low, &high);
        if (line.upper)
            widen_range(line.upper, line.count, &low, &high);
    }
    /* A solid shape is read by its height, so it starts at 0. Lines are read against each other. */
    if (!chart_has_lines(self) && low <= high)
        widen_range(&(double){0}, 1, &low, &high);
    if (self->centred && low <= high) {
        high = MAX(high, -low);
        if (self->reach > 0)
            high = self->reach;
        if (high == 0)
            high = LEAST_REACH;
        low = -high;
    }
    if (self->kind != SHARE_VALUES)
        remember(at, self->quantity, low, high);
    return y_axis_fit(low, high, rows, self->kind);
}

void charts_zoom(explorer_model *model, int direction, bool ends_at_cursor) {
    const size_t zoom = model->at.zoom;
    model->at.zoom = 0;
    if (direction)
        model->at.zoom = zoom_step(zoom, cycles_in_sight(model, ends_at_cursor).count, direction);
    if (model->at.zoom) {
        model_tell(model, "Charts show %zu cycles around this one; 0 shows all.", model->at.zoom);
    } else {
        model_tell(model, "Charts show all cycles%s.", ends_at_cursor ? " so far" : "");
    }
}

void charts_toggle_fixed(explorer_model *model) {
    position *const at = &model->at;
    at->fixed_axes = !at->fixed_axes;
    at->held = at->fixed_axes && fitted.cycle == at->cycle && fitted.zoom == at->zoom
                   ? fitted.axes
                   : (held_axes){0};
    model_tell(model, at->fixed_axes
                          ? "The y axes are fixed, shares at 0 to 1; Y lets them fit again."
                          : "The y axes fit what is in sight.");
}
