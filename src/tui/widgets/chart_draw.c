#include "tui/widgets/chart_draw.h"

#include <math.h>

#include "tui/widgets/chart_export.h"
#include "tui/widgets/widgets.h"

enum { CYCLE_LABEL_GAP = 9 };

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
        for (size_t other = i + 1; other < count; other++) at.x += rows[other] == rows[i];
        say(&at, line->colour, "%c", line->mark);
    }
}

/* Right of the plot, all marks fit side by side, and a blank after them. */
static int gutter_width(const chart *self) {
    int marks = 0;
    for (size_t i = 0; i < self->count; i++) marks += self->lines[i].mark != 0;
    return marks ? marks + 1 : 0;
}

void jump_on_click(time_axis axis) {
    on_click(axis.area, click_cycle, axis.window.first + 1, axis.window.count - 1);
}

time_axis chart_draw(const chart *self, const explorer_model *model, rect area) {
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
