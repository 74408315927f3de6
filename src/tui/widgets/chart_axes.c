#include "tui/widgets/chart_axes.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* The ranges fitted at one cycle and zoom. Like the areas that take clicks, they belong to the one screen. */
static struct {
    size_t cycle, zoom;
    held_axes axes;
} fitted;

time_window cycles_in_sight(const explorer_model *model, bool ends_at_cursor) {
    return (ends_at_cursor ? window_up_to : window_around)(model->history->cycles, model->at.cycle - 1, model->at.zoom);
}

series series_in_sight(const chart *self, const explorer_model *model, size_t index) {
    const time_window window = cycles_in_sight(model, self->ends_at_cursor);
    series line = self->lines[index];
    const size_t end = MIN(line.count, self->ends_at_cursor ? model->at.cycle : window.first + window.count);
    line.count = end - MIN(end, window.first);
    line.values += window.first;
    if (line.upper) line.upper += window.first;
    return line;
}

/* The count if the quantity is not among them. */
static size_t find_axis(const held_axes *axes, const char *quantity) {
    size_t i = 0;
    while (i < axes->count && strncmp(axes->of[i].quantity, quantity, sizeof axes->of[i].quantity - 1) != 0) i++;
    return i;
}

static void remember(const position *at, const char *quantity, double low, double high) {
    if (fitted.cycle != at->cycle || fitted.zoom != at->zoom) fitted.axes.count = 0;
    fitted.cycle = at->cycle;
    fitted.zoom = at->zoom;
    if (!isfinite(low) || !isfinite(high)) return;
    const size_t i = MIN(find_axis(&fitted.axes, quantity), MOST_HELD_AXES - 1);
    fitted.axes.of[i] = (held_axis){.low = low, .high = high};
    snprintf(fitted.axes.of[i].quantity, sizeof fitted.axes.of[i].quantity, "%s", quantity);
    fitted.axes.count = MAX(fitted.axes.count, i + 1);
}

y_axis chart_y_axis(const chart *self, const explorer_model *model, int rows) {
    const position *const at = &model->at;
    if (at->fixed_axes && self->kind == SHARE_VALUES) return y_axis_fit(0, 1, rows, self->kind);
    const size_t held = find_axis(&at->held, self->quantity);
    if (at->fixed_axes && held < at->held.count)
        return y_axis_fit(at->held.of[held].low, at->held.of[held].high, rows, self->kind);
    double low = INFINITY, high = -INFINITY;
    for (size_t i = 0; i < self->count; i++) {
        /* A chart that was out of sight when the axes were fixed holds all its cycles. */
        const series line = at->fixed_axes ? self->lines[i] : series_in_sight(self, model, i);
        widen_range(line.values, line.count, &low, &high);
        if (line.upper) widen_range(line.upper, line.count, &low, &high);
    }
    if (self->kind != SHARE_VALUES) remember(at, self->quantity, low, high);
    return y_axis_fit(low, high, rows, self->kind);
}

void charts_zoom(explorer_model *model, int direction, bool ends_at_cursor) {
    const size_t zoom = model->at.zoom;
    model->at.zoom = 0;
    if (direction) model->at.zoom = zoom_step(zoom, cycles_in_sight(model, ends_at_cursor).count, direction);
    if (model->at.zoom)
        model_tell(model, "Charts show %zu cycles around this one; 0 shows all.", model->at.zoom);
    else
        model_tell(model, "Charts show all cycles%s.", ends_at_cursor ? " so far" : "");
}

void charts_toggle_fixed(explorer_model *model) {
    position *const at = &model->at;
    at->fixed_axes = !at->fixed_axes;
    at->held = at->fixed_axes && fitted.cycle == at->cycle && fitted.zoom == at->zoom ? fitted.axes : (held_axes){0};
    model_tell(model, at->fixed_axes ? "The y axes are fixed, shares at 0 to 1; Y lets them fit again."
                                     : "The y axes fit what is in sight.");
}
