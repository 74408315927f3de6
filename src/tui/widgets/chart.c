#include "tui/widgets/chart.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "explorer/describe.h"
#include "report/figure_svg.h"
#include "tui/panes.h"
#include "tui/widgets/widgets.h"

/* ---- What a chart over the cycles shows: named series of one quantity. */

enum { LEAST_SPAN = 10, MOST_SPAN = 50 };

bool chart_begin(chart *self, const explorer_model *model, const char *quantity, value_kind kind) {
    *self = (chart){.quantity = quantity, .kind = kind, .cycles = model->history->cycles};
    snprintf(self->title, sizeof self->title, "%s", quantity);
    return RESIZE(self->storage, self->cycles * 2 * MOST_SERIES);
}

bool chart_begin_metric(chart *self, const explorer_model *model, const metric *which) {
    if (!chart_begin(self, model, which->title, which->is_share ? SHARE_VALUES : ANY_VALUES)) return false;
    snprintf(self->title, sizeof self->title, "%s, mean of the last %zu %scycles", which->title, chart_mean_span(self),
             which == &measures[NRPA] ? "" : "failing ");
    return true;
}

void chart_free(chart *self) {
    free(self->storage);
}

series *chart_add(chart *self, series line) {
    self->count = MIN(self->count, MOST_SERIES - 1);
    line.values = self->storage + 2 * self->count * self->cycles;
    for (size_t i = 0; i < line.count; i++) line.values[i] = NAN;
    self->lines[self->count] = line;
    return &self->lines[self->count++];
}

series *chart_add_band(chart *self, series line) {
    series *const band = chart_add(self, line);
    band->upper = band->values + self->cycles;
    for (size_t i = 0; i < band->count; i++) band->upper[i] = NAN;
    return band;
}

series *chart_add_metric(chart *self, series line, const metric *which, const cycle_score *cycles) {
    series *const added = chart_add(self, line);
    for (size_t i = 0; i < line.count; i++) added->values[i] = which->value(&cycles[i]);
    if (line.style != PLOT_DOTS) chart_smooth(self, added->values, line.count);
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

/* The ranges fitted at one cycle and zoom. Like the areas that take clicks, they belong to the one screen. */
static struct {
    size_t cycle, zoom;
    held_axes axes;
} fitted;

time_window cycles_in_sight(const explorer_model *model, bool ends_at_cursor) {
    return (ends_at_cursor ? window_up_to : window_around)(model->history->cycles, model->at.cycle - 1, model->at.zoom);
}

/* The series cut to the window: its first value is that of the window's first cycle. */
static series series_in_sight(const chart *self, const explorer_model *model, size_t index) {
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

/* Fitted to what is in sight, unless the axes are fixed. */
static y_axis chart_y_axis(const chart *self, const explorer_model *model, int rows) {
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

/* ---- The focused chart, or else the largest that is not empty, as a figure for a paper. */

enum { LONGEST_NAME = 80 };

static struct {
    bool wanted;
    int cells; /* of the chart held */
    figure drawn;
    char quantity[128];
    char names[MOST_FIGURE_SERIES][LONGEST_NAME];
    double *storage;
} held;

void chart_export_begin(void) {
    held.wanted = true;
    held.cells = 0;
}

/* A band becomes its middle and half its width. */
static void copy_series(const series *line, size_t end, time_window window, figure_series *copy, double *values) {
    double *const spread = values + window.count;
    for (size_t i = 0; i < window.count; i++) {
        const size_t cycle = window.first + i;
        const double low = cycle < end ? line->values[cycle] : NAN;
        spread[i] = line->upper && cycle < end ? (line->upper[cycle] - low) / 2 : NAN;
        values[i] = line->upper ? low + spread[i] : low;
    }
    copy->values = values;
    copy->spread = line->upper ? spread : NULL;
    copy->dots = line->style == PLOT_DOTS && !line->upper;
}

static void name_series(const series *line, const explorer_model *model, char name[LONGEST_NAME]) {
    char run[2 * MAX_FORMULA] = "";
    if (line->described) describe_run(model, line->described, run, sizeof run);
    const bool said = line->described && strncmp(run, line->name.text, strlen(line->name.text)) == 0;
    name[0] = '\0';
    text_append(name, LONGEST_NAME, "%s%s%s", said ? "" : line->name.text, run[0] && !said ? ": " : "", run);
}

static bool shows_a_value(const chart *drawn, const explorer_model *model) {
    double low = INFINITY, high = -INFINITY;
    for (size_t i = 0; i < drawn->count; i++) {
        const series line = series_in_sight(drawn, model, i);
        widen_range(line.values, line.count, &low, &high);
    }
    return low <= high;
}

/* For chart_draw. It does nothing outside an export. */
static void chart_export_offer(const chart *drawn, const explorer_model *model, time_window window, rect area) {
    if (!held.wanted || !pane_in_focus_is_drawn() || area.w * area.h <= held.cells || !shows_a_value(drawn, model) ||
        !RESIZE(held.storage, 2 * window.count * MOST_FIGURE_SERIES))
        return;
    held.cells = area.w * area.h;
    snprintf(held.quantity, sizeof held.quantity, "%s", drawn->title);
    held.drawn = (figure){FIGURE_LINES,
                          .x_label = "CI cycle",
                          .y_label = held.quantity,
                          .points = window.count,
                          .count = MIN(drawn->count, MOST_FIGURE_SERIES),
                          .skipped = window.first};
    for (size_t i = 0; i < held.drawn.count; i++) {
        const series *const line = &drawn->lines[drawn->count - 1 - i]; /* the last is drawn on top, and matters most */
        figure_series *const copy = &held.drawn.series[i];
        name_series(line, model, held.names[i]);
        *copy = (figure_series){.name = held.names[i], .colour = i};
        for (size_t k = 0; line->upper && k < i; k++)
            if (drawn->lines[drawn->count - 1 - k].colour == line->colour) copy->colour = k;
        copy_series(line, drawn->ends_at_cursor ? MIN(line->count, model->at.cycle) : line->count, window, copy,
                    held.storage + 2 * i * window.count);
    }
}

bool chart_export_end(const char *path, const char *title, retecs_error *error) {
    held.drawn.title = title;
    const bool ok =
        held.cells
            ? figure_write_files(path, &held.drawn, error)
            : FAIL(error, "Nothing was written: there is no chart with values in the focused pane, or on this screen");
    free(held.storage);
    held.storage = NULL;
    held.wanted = false;
    return ok;
}

/* ---- Draws a chart: braille, or letters and dots in ASCII. */

enum { CYCLE_LABEL_GAP = 9, MOST_MARKS_IN_A_ROW = 3 };

_Static_assert((int)MOST_SERIES <= (int)MOST_PLOT_SERIES, "a cell must be able to name every series");

static short_text y_label(const chart *self, double value, double step) {
    if (!self->origin) return tick_label(value, self->kind == SHARE_VALUES ? MIN(step, 0.1) : step);
    if (value == 0) return short_format("%s", self->origin);
    return short_format("%s%s", value > 0 ? "↑" : "↓", tick_label(fabs(value), step).text);
}

static void draw_y_axis(const chart *self, const y_axis *axis, rect area) {
    for (pen at = pen_in(area); room_below(&at) > 0; next_line(&at)) {
        const double value = axis->step > 0 ? y_axis_tick(axis, at.y) : NAN;
        put_right(&at, DIM, area.w - 1, isnan(value) ? "" : y_label(self, value, axis->step).text);
        put(&at, BORDER, isnan(value) ? "│" : "┤");
    }
}

static char ascii_sign(const series *line) {
    if (line->upper) return ':';
    if (line->style == PLOT_DOTS) return '.';
    if (line->mark) return line->mark;
    return line->style == PLOT_LINE ? '#' : '-';
}

static void draw_cells(const chart *self, const plot *grid, rect area, int cursor) {
    for (pen at = pen_in(area); room_below(&at) > 0; next_line(&at)) {
        for (int column = 0; column < area.w; column++) {
            const int shown = plot_series_at(grid, column, at.y);
            at.x = column;
            if (shown >= 0)
                put(&at, self->lines[shown].colour,
                    canvas_is_ascii() ? short_format("%c", ascii_sign(&self->lines[shown])).text
                                      : plot_glyph(grid, column, at.y).text);
            else if (column == cursor)
                put(&at, BORDER, "┊");
        }
    }
}

/* A value beyond a fixed axis gets an arrow at the edge, so that it is not read as the edge's value. */
static void draw_overflow(const series *line, const plot *grid, rect area) {
    const double slack = (grid->high - grid->low) * 1e-9;
    int last_side = 0;
    for (size_t i = 0; i < line->count; i++) {
        const int side = (line->upper ? line->upper : line->values)[i] > grid->high + slack
                             ? 1
                             : -(line->values[i] < grid->low - slack);
        if (side) {
            const bool joined = side == last_side && (line->upper || line->style != PLOT_DOTS);
            pen at = {area, plot_column(grid, i - joined), side > 0 ? 0 : area.h - 1};
            repeat(&at, line->colour, side > 0 ? "↑" : "↓", plot_column(grid, i) - at.x + 1);
        }
        last_side = side;
    }
}

/* Each mark follows its line's end, moving right past other marks. */
static void draw_marks(const series *lines, size_t count, const plot *grid, rect area) {
    int rows[MOST_SERIES];
    for (size_t i = count; i-- > 0;) {
        const series *const line = &lines[i];
        rows[i] = line->mark && line->count && !isnan(line->values[line->count - 1])
                      ? plot_row(grid, line->values[line->count - 1])
                      : -1;
        if (rows[i] < 0) continue;
        pen at = {area, plot_column(grid, line->count - 1) + 1, rows[i]};
        for (size_t other = i + 1; other < count; other++) at.x += 2 * (rows[other] == rows[i]);
        if (at.x < area.w) {
            say(&at, line->colour, "%c", line->mark);
        } else {
            at.x = area.w - 1;
            put(&at, DIM, "…");
        }
    }
}

/* Right of the plot, a few marks fit side by side, each with a blank after it. */
static int gutter_width(const chart *self) {
    int marks = 0;
    for (size_t i = 0; i < self->count; i++) marks += self->lines[i].mark != 0;
    return 2 * MIN(marks, MOST_MARKS_IN_A_ROW);
}

void jump_on_click(time_axis axis) {
    on_click(axis.area, click_cycle, axis.window.first + 1, axis.window.count - 1);
}

time_axis chart_draw(const chart *self, const explorer_model *model, rect area) {
    if (area.h < LEAST_CHART_ROWS) {
        pen at = pen_in(area);
        paragraph(&at, DIM, " Too low to chart; W and M enlarge it.");
        return (time_axis){.window = cycles_in_sight(model, self->ends_at_cursor)};
    }
    const y_axis y = chart_y_axis(self, model, area.h);
    draw_y_axis(self, &y, cut_left(&area, AXIS_WIDTH));
    time_axis x = {area, cycles_in_sight(model, self->ends_at_cursor)};
    chart_export_offer(self, model, x.window, area);
    cut_right(&x.area, gutter_width(self));
    plot grid;
    if (plot_init(&grid, x.area.w, area.h, x.window.count, y.low, y.high)) {
        series lines[MOST_SERIES];
        for (size_t i = 0; i < self->count; i++) {
            lines[i] = series_in_sight(self, model, i);
            if (lines[i].upper)
                plot_band(&grid, i, lines[i].values, lines[i].upper, lines[i].count);
            else
                plot_series(&grid, i, lines[i].values, lines[i].count, lines[i].style);
        }
        draw_cells(self, &grid, x.area, plot_column(&grid, model->at.cycle - 1 - x.window.first));
        for (size_t i = 0; i < self->count; i++) draw_overflow(&lines[i], &grid, x.area);
        draw_marks(lines, self->count, &grid, area);
        on_click(area, click_cycle, x.window.first + x.window.count, 0); /* the gutter counts as the last cycle */
        jump_on_click(x);
    }
    plot_free(&grid);
    return x;
}

/* Says which cycles show, at the end of the line that is far from the cursor. Returns what is left of the line. */
static rect draw_zoom(time_axis axis, int cursor) {
    rect rest = box_bottom(axis.area).area;
    const short_text note =
        short_format(" zoom %zu–%zu ", axis.window.first + 1, axis.window.first + axis.window.count);
    const int width = text_width(note.text);
    pen at = pen_in(cursor >= width ? cut_left(&rest, width) : cut_right(&rest, width));
    put(&at, ACCENT, note.text);
    return rest;
}

void chart_draw_cycles(const explorer_model *model, time_axis axis) {
    if (axis.area.w < 8 || axis.area.h < 1) return;
    const size_t first = axis.window.first + 1, count = axis.window.count;
    const plot grid = {.width = axis.area.w, .points = count};
    const int cursor = plot_column(&grid, model->at.cycle - first);
    pen at = box_bottom(axis.area);
    const bool zoomed = count == model->at.zoom && count < model->history->cycles;
    const rect vacant = zoomed ? draw_zoom(axis, cursor) : at.area;
    const size_t step = (size_t)round_step(MAX((double)count * CYCLE_LABEL_GAP / axis.area.w, 1));
    at.x = vacant.x - axis.area.x;
    const int limit = at.x + vacant.w;
    for (size_t cycle = first; cycle < first + count; cycle = (cycle / step + 1) * step) {
        if (cycle > 1 && cycle % step) continue;
        const short_text label = short_format("┴%zu", cycle);
        const int column = plot_column(&grid, cycle - first), end = column + text_width(label.text);
        if (column < at.x || end > limit || (cycle != model->at.cycle && cursor >= column && cursor < end)) continue;
        at.x = column;
        put(&at, DIM, label.text);
    }
    at.x = cursor;
    put(&at, ACCENT, "▲");
    pen corner = pen_in((rect){axis.area.x - AXIS_WIDTH, at.area.y, AXIS_WIDTH, 1});
    if (model->at.fixed_axes) put(&corner, ACCENT, "y fixed");
}
