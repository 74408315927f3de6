#include "tui/widgets/chart_drawing.h"

#include <math.h>

#include "tui/widgets/chart_figure.h"
#include "tui/widgets/shapes.h"
#include "tui/widgets/widgets.h"

enum { CYCLE_LABEL_GAP = 9, MOST_MARKS_IN_A_ROW = 3, MOST_COLUMNS = 1024 };

/* A series by the columns of the screen, each of which may hold several cycles. Nothing is
 * averaged. */
typedef struct {
    double latest[MOST_COLUMNS]; /* in the cursor's columns, this cycle's value */
    double least[MOST_COLUMNS], most[MOST_COLUMNS];
} by_column;

/* Where a chart is being drawn. */
typedef struct {
    const chart *drawn;
    shapes grid;
    time_window window;
    size_t cursor;               /* a cycle of the window, from 0 */
    int cursor_from, cursor_end; /* its columns */
} plot_area;

static short_text y_label(const chart *self, double value, double step) {
    const short_text size =
        tick_label(fabs(value), self->kind == SHARE_VALUES ? MIN(step, 0.1) : step);
    if (value == 0)
        return short_format("%s", self->origin ? self->origin : "0");
    if (self->origin)
        return short_format("%s%s", value > 0 ? "↑" : "↓", size.text);
    if (value < 0)
        return short_format("-%s", size.text);
    return short_format("%s%s", self->centred ? "+" : "", size.text);
}

static void draw_y_axis(const chart *self, const y_axis *axis, rect area) {
    for (pen at = pen_in(area); axis->step > 0 && room_below(&at) > 0; next_line(&at)) {
        const y_tick tick = y_axis_tick(axis, at.y);
        if (isnan(tick.value))
            continue;
        put_right(&at, DIM, area.w - 1, y_label(self, tick.value, axis->step).text);
        put(&at, BORDER, tick.at_top ? "▔" : "▁");
    }
}

static void gather_columns(const plot_area *on, const double *values, size_t count,
                           by_column *columns) {
    for (int column = 0; column < on->grid.width; column++)
        columns->latest[column] = columns->least[column] = columns->most[column] = NAN;
    for (size_t i = 0; i < count; i++) {
        if (isnan(values[i]))
            continue;
        int from;
        int end;
        window_columns(on->window, on->grid.width, on->window.first + i, &from, &end);
        for (int column = from; column < end; column++) {
            columns->latest[column] = values[i];
            columns->least[column] = fmin(columns->least[column], values[i]);
            columns->most[column] = fmax(columns->most[column], values[i]);
        }
    }
    for (int column = on->cursor_from; on->cursor < count && column < on->cursor_end; column++)
        columns->latest[column] = values[on->cursor];
}

static void fill_from_zero(plot_area *on, int column, double value, role colour,
                           paint_strength strength) {
    if (value < 0 && on->drawn->below_zero != TEXT)
        colour = on->drawn->below_zero;
    shapes_fill(&on->grid, column, 0, value, (paint){(uint8_t)colour, (uint8_t)strength});
}

/* This cycle's bar stands out in the colour of text, at exactly its value. */
static void fill_bar(plot_area *on, int column, const by_column *columns, role colour) {
    const double least = columns->least[column];
    const double most = columns->most[column];
    fill_from_zero(on, column, least, colour, FAINT_PAINT);
    fill_from_zero(on, column, most, colour, FAINT_PAINT);
    if (column >= on->cursor_from && column < on->cursor_end) {
        shapes_fill(&on->grid, column, 0, columns->latest[column], (paint){TEXT, SOLID_PAINT});
    } else if (least > 0 || most < 0) {
        fill_from_zero(on, column, least > 0 ? least : most, colour, SOLID_PAINT);
    }
}

static void paint_band(plot_area *on, const series *line) {
    by_column lower = {0};
    by_column upper = {0};
    gather_columns(on, line->values, line->count, &lower);
    gather_columns(on, line->upper, line->count, &upper);
    for (int column = 0; column < on->grid.width; column++) {
        shapes_fill(&on->grid, column, lower.least[column], upper.most[column],
                    (paint){(uint8_t)line->colour, FAINT_PAINT});
    }
}

static void paint_series(plot_area *on, const series *line) {
    if (line->upper) {
        paint_band(on, line);
        return;
    }
    if (line->shape == SHAPE_DOTS) {
        const plot across = {.width = on->grid.width, .points = on->window.count};
        for (size_t i = 0; i < line->count; i++) {
            shapes_sign(&on->grid, plot_column(&across, i), line->values[i], line->colour,
                        dot_glyph());
        }
        return;
    }
    by_column columns = {0};
    gather_columns(on, line->values, line->count, &columns);
    if (line->shape == SHAPE_LINE || line->shape == SHAPE_BOLD_LINE) {
        shapes_line(&on->grid, columns.latest, line->colour, line->shape == SHAPE_BOLD_LINE,
                    line->mark);
        return;
    }
    const paint_strength tint = chart_has_lines(on->drawn) ? FAINT_PAINT : SOFT_PAINT;
    for (int column = 0; column < on->grid.width; column++) {
        if (line->shape == SHAPE_BARS) {
            fill_bar(on, column, &columns, line->colour);
        } else {
            fill_from_zero(on, column, columns.latest[column], line->colour,
                           line->shape == SHAPE_AREA ? SOLID_PAINT : tint);
        }
    }
}

/* A value beyond a fixed axis gets an arrow at the edge, so that it is not read as the edge's
 * value. */
static void mark_overflow(plot_area *on, const series *line) {
    const double slack = (on->grid.high - on->grid.low) * 1e-9;
    for (size_t i = 0; i < line->count; i++) {
        const double highest = line->upper ? line->upper[i] : line->values[i];
        const bool above = highest > on->grid.high + slack;
        const bool below = line->values[i] < on->grid.low - slack;
        if (!above && !below)
            continue;
        int from;
        int end;
        window_columns(on->window, on->grid.width, on->window.first + i, &from, &end);
        for (int column = from; column < end; column++) {
            shapes_sign(&on->grid, column, above ? highest : line->values[i], line->colour,
                        above ? "↑" : "↓");
        }
    }
}

static bool is_marked(const series *line) {
    return line->mark && !line->only_in_figure;
}

/* Each mark follows its line's end, moving right past other marks. */
static void draw_marks(const plot_area *on, const series *lines, size_t count, rect area) {
    int rows[MOST_SERIES];
    for (size_t i = count; i-- > 0;) {
        const series *const line = &lines[i];
        rows[i] = -1;
        if (!is_marked(line) || !line->count || isnan(line->values[line->count - 1]))
            continue;
        rows[i] = shapes_row(&on->grid, line->values[line->count - 1]);
        int from;
        int end;
        window_columns(on->window, on->grid.width, on->window.first + line->count - 1, &from, &end);
        pen at = {area, end, rows[i]};
        for (size_t other = i + 1; other < count; other++)
            at.x += 2 * (rows[other] == rows[i]);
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
    for (size_t i = 0; i < self->count; i++)
        marks += is_marked(&self->lines[i]);
    return 2 * MIN(marks, MOST_MARKS_IN_A_ROW);
}

void jump_on_click(time_axis axis) {
    on_click(axis.area, click_cycle, axis.window.first + 1, axis.window.count - 1);
}

static void draw_plot(plot_area *on, const explorer_model *model, rect area) {
    const chart *const self = on->drawn;
    window_columns(on->window, on->grid.width, model->at.cycle - 1, &on->cursor_from,
                   &on->cursor_end);
    series lines[MOST_SERIES];
    for (size_t i = 0; i < self->count; i++) {
        lines[i] = series_in_sight(self, model, i);
        if (lines[i].only_in_figure)
            continue;
        paint_series(on, &lines[i]);
        mark_overflow(on, &lines[i]);
    }
    const plot across = {.width = on->grid.width, .points = on->window.count};
    /* A chart that ends at this cycle needs no cursor: its end is the mark. */
    shapes_draw(&on->grid, area, self->ends_at_cursor ? -1 : plot_column(&across, on->cursor));
    draw_marks(on, lines, self->count, area);
}

time_axis chart_draw(const chart *self, const explorer_model *model, rect area) {
    const time_window window = cycles_in_sight(model, self->ends_at_cursor);
    if (area.h < LEAST_CHART_ROWS) {
        pen at = pen_in(area);
        paragraph(&at, DIM, " Too low to chart; W and M enlarge it.");
        return (time_axis){.window = window};
    }
    const y_axis y = chart_y_axis(self, model, area.h);
    draw_y_axis(self, &y, cut_left(&area, AXIS_WIDTH));
    chart_offer_figure(self, model, area);
    time_axis x = {area, window};
    x.area.w = CLAMP(area.w - gutter_width(self), 0, MOST_COLUMNS);
    plot_area on = {self, .window = window, .cursor = model->at.cycle - 1 - window.first};
    if (shapes_init(&on.grid, x.area.w, area.h, y.low, y.high)) {
        draw_plot(&on, model, area);
        on_click(area, click_cycle, window.first + window.count,
                 0); /* the gutter counts as the last cycle */
        jump_on_click(x);
    }
    shapes_free(&on.grid);
    return x;
}

/* Says which cycles show, at the end of the line that is far from the cursor. Returns what is left
 * of the line. */
static rect draw_zoom(time_window window, rect line, int cursor) {
    const short_text note =
        short_format(" zoom %zu–%zu ", window.first + 1, window.first + window.count);
    const int width = text_width(note.text);
    pen at = pen_in(cursor >= width ? cut_left(&line, width) : cut_right(&line, width));
    put(&at, ACCENT, note.text);
    return line;
}

/* Labels go only into `vacant`, a part of the line above or below the plot. */
static void label_cycles(const explorer_model *model, time_axis axis, rect vacant) {
    if (axis.area.w < 8 || axis.area.h < 1)
        return;
    const bool above = vacant.y < axis.area.y;
    const size_t first = axis.window.first + 1;
    const size_t count = axis.window.count;
    const plot across = {.width = axis.area.w, .points = count};
    const int cursor = plot_column(&across, model->at.cycle - first);
    const int start = vacant.x - axis.area.x;
    if (count == model->at.zoom && count < model->history->cycles)
        vacant = draw_zoom(axis.window, vacant, cursor - start);
    pen at = {{axis.area.x, vacant.y, axis.area.w, 1}, vacant.x - axis.area.x, 0};
    const int limit = at.x + vacant.w;
    const size_t step = (size_t)round_step(MAX((double)count * CYCLE_LABEL_GAP / axis.area.w, 1));
    for (size_t cycle = first; cycle < first + count; cycle = (cycle / step + 1) * step) {
        if (cycle > 1 && cycle % step)
            continue;
        const short_text label = short_format("%s%zu", above ? "┬" : "└", cycle);
        const int column = plot_column(&across, cycle - first);
        const int end = column + text_width(label.text);
        const bool under_cursor = cycle != model->at.cycle && cursor >= column && cursor < end;
        if (column < at.x || end > limit || under_cursor)
            continue;
        at.x = column;
        put(&at, DIM, label.text);
    }
    at.x = cursor;
    if (cursor >= start)
        put(&at, ACCENT, above ? "▼" : "▲");
}

void chart_draw_cycles(const explorer_model *model, time_axis axis) {
    const rect line = bottom_edge(axis.area).area;
    label_cycles(model, axis, line);
    pen corner = pen_in((rect){line.x - AXIS_WIDTH, line.y, AXIS_WIDTH, axis.area.h > 0});
    if (model->at.fixed_axes)
        put(&corner, ACCENT, "y fixed");
}

void chart_draw_cycles_above(const explorer_model *model, time_axis axis, int taken) {
    rect line = top_edge(axis.area).area;
    pen at = {line, taken, 0};
    if (model->at.fixed_axes)
        put(&at, ACCENT, "y fixed ");
    cut_left(&line, at.x);
    label_cycles(model, axis, line);
}
