#include "tui/widgets/chart_drawing.h"

#include <math.h>

#include "tui/widgets/chart_figure.h"
#include "tui/widgets/shapes.h"
#include "tui/widgets/widgets.h"

enum {
    MOST_COLUMNS = 1024,
    CYCLE_LABEL_GAP = 9,
    WIDTH_FOR_LABELS = 8,
    MARK_WIDTH = 2, /* a letter and a blank */
    MOST_MARKS_IN_A_ROW = 3,
    NO_MARK = -1,
    NO_CURSOR = -1
};

/* A series by the columns of the screen, each of which may hold several cycles. Nothing is
 * averaged. */
typedef struct {
    double latest[MOST_COLUMNS]; /* in the cursor's columns, this cycle's value */
    double least[MOST_COLUMNS], most[MOST_COLUMNS];
} by_column;

/* The columns of the screen from `from` up to `end`. */
typedef struct {
    int from, end;
} column_range;

/* A chart that is being painted. */
typedef struct {
    const chart *chart;
    shapes grid;
    time_window window;
    size_t cursor; /* a cycle of the window, from 0 */
    column_range cursor_columns;
} painter;

static short_text y_label(const chart *self, double value, double step) {
    if (value == 0)
        return short_format("%s", self->origin ? self->origin : "0");

    /* Shares always get a decimal. */
    const double precision = self->kind == SHARE_VALUES ? MIN(step, 0.1) : step;
    const short_text size = tick_label(fabs(value), precision);
    if (self->origin)
        return short_format("%s%s", value > 0 ? "↑" : "↓", size.text);
    if (value < 0)
        return short_format("-%s", size.text);
    if (self->centred)
        return short_format("+%s", size.text);
    return size;
}

static void draw_y_axis(const chart *self, const y_axis *axis, rect area) {
    if (!(axis->step > 0))
        return;
    for (pen at = pen_in(area); room_below(&at) > 0; next_line(&at)) {
        const y_tick tick = y_axis_tick(axis, at.y);
        if (isnan(tick.value))
            continue;
        put_right(&at, DIM, area.w - 1, y_label(self, tick.value, axis->step).text);
        put(&at, BORDER, tick.at_top ? "▔" : "▁");
    }
}

/* The columns that a cycle covers. `index` counts from the window's first cycle. */
static column_range columns_of_cycle(const painter *self, size_t index) {
    column_range range;
    window_columns(self->window, self->grid.width, self->window.first + index, &range.from,
                   &range.end);
    return range;
}

/* The one column in which a cycle's dot or the cursor stands. */
static int column_of_point(const painter *self, size_t index) {
    const plot across = {.width = self->grid.width, .points = self->window.count};
    return plot_column(&across, index);
}

static void gather_columns(const painter *self, const double *values, size_t count,
                           by_column *columns) {
    for (int column = 0; column < self->grid.width; column++) {
        columns->latest[column] = NAN;
        columns->least[column] = NAN;
        columns->most[column] = NAN;
    }

    for (size_t i = 0; i < count; i++) {
        if (isnan(values[i]))
            continue;
        const column_range range = columns_of_cycle(self, i);
        for (int column = range.from; column < range.end; column++) {
            columns->latest[column] = values[i];
            columns->least[column] = fmin(columns->least[column], values[i]);
            columns->most[column] = fmax(columns->most[column], values[i]);
        }
    }

    if (self->cursor >= count)
        return;
    for (int column = self->cursor_columns.from; column < self->cursor_columns.end; column++)
        columns->latest[column] = values[self->cursor];
}

static void fill_from_zero(painter *self, int column, double value, role colour,
                           paint_strength strength) {
    if (value < 0 && self->chart->below_zero != TEXT)
        colour = self->chart->below_zero;
    shapes_fill(&self->grid, column, 0, value, (paint){(uint8_t)colour, (uint8_t)strength});
}

/* This cycle's bar stands out in the colour of text, at exactly its value. */
static void fill_bar(painter *self, int column, const by_column *columns, role colour) {
    const double least = columns->least[column];
    const double most = columns->most[column];
    fill_from_zero(self, column, least, colour, FAINT_PAINT);
    fill_from_zero(self, column, most, colour, FAINT_PAINT);

    if (column >= self->cursor_columns.from && column < self->cursor_columns.end) {
        shapes_fill(&self->grid, column, 0, columns->latest[column], (paint){TEXT, SOLID_PAINT});
    } else if (least > 0) {
        fill_from_zero(self, column, least, colour, SOLID_PAINT);
    } else if (most < 0) {
        fill_from_zero(self, column, most, colour, SOLID_PAINT);
    }
}

static void paint_band(painter *self, const series *line) {
    by_column lower = {0};
    by_column upper = {0};
    gather_columns(self, line->values, line->count, &lower);
    gather_columns(self, line->upper, line->count, &upper);

    const paint faint = {(uint8_t)line->colour, FAINT_PAINT};
    for (int column = 0; column < self->grid.width; column++)
        shapes_fill(&self->grid, column, lower.least[column], upper.most[column], faint);
}

static void paint_dots(painter *self, const series *line) {
    for (size_t i = 0; i < line->count; i++) {
        const int column = column_of_point(self, i);
        shapes_sign(&self->grid, column, line->values[i], line->colour, dot_glyph());
    }
}

static paint_strength strength_of_area(const chart *self, series_shape shape) {
    if (shape == SHAPE_AREA)
        return SOLID_PAINT;
    return chart_has_lines(self) ? FAINT_PAINT : SOFT_PAINT;
}

static void paint_series(painter *self, const series *line) {
    if (line->upper) {
        paint_band(self, line);
        return;
    }
    if (line->shape == SHAPE_DOTS) {
        paint_dots(self, line);
        return;
    }

    by_column columns = {0};
    gather_columns(self, line->values, line->count, &columns);
    if (line->shape == SHAPE_LINE || line->shape == SHAPE_BOLD_LINE) {
        const bool bold = line->shape == SHAPE_BOLD_LINE;
        shapes_line(&self->grid, columns.latest, line->colour, bold, line->mark);
    } else if (line->shape == SHAPE_BARS) {
        for (int column = 0; column < self->grid.width; column++)
            fill_bar(self, column, &columns, line->colour);
    } else {
        const paint_strength strength = strength_of_area(self->chart, line->shape);
        for (int column = 0; column < self->grid.width; column++)
            fill_from_zero(self, column, columns.latest[column], line->colour, strength);
    }
}

static void paint_arrows(painter *self, size_t index, double value, role colour,
                         const char *arrow) {
    const column_range range = columns_of_cycle(self, index);
    for (int column = range.from; column < range.end; column++)
        shapes_sign(&self->grid, column, value, colour, arrow);
}

/* A value beyond the axis gets an arrow at the edge, so that it is not read as the edge's value. */
static void mark_overflow(painter *self, const series *line) {
    const double slack = (self->grid.high - self->grid.low) * 1e-9;
    for (size_t i = 0; i < line->count; i++) {
        const double lowest = line->values[i];
        const double highest = line->upper ? line->upper[i] : lowest;
        if (highest > self->grid.high + slack) {
            paint_arrows(self, i, highest, line->colour, "↑");
        } else if (lowest < self->grid.low - slack) {
            paint_arrows(self, i, lowest, line->colour, "↓");
        }
    }
}

static bool is_marked(const series *line) {
    return line->mark && !line->only_in_figure;
}

/* The row in which a line ends, or NO_MARK if it is to have no mark there. */
static int row_of_mark(const painter *self, const series *line) {
    if (!is_marked(line) || !line->count)
        return NO_MARK;
    const double last = line->values[line->count - 1];
    return isnan(last) ? NO_MARK : shapes_row(&self->grid, last);
}

/* Each mark follows its line's end, moving right past the marks of later series. */
static void draw_marks(const painter *self, const series *lines, size_t count, rect area) {
    int rows[MOST_SERIES];
    for (size_t i = count; i-- > 0;) {
        const series *const line = &lines[i];
        rows[i] = row_of_mark(self, line);
        if (rows[i] == NO_MARK)
            continue;

        pen at = {area, columns_of_cycle(self, line->count - 1).end, rows[i]};
        for (size_t later = i + 1; later < count; later++) {
            if (rows[later] == rows[i])
                at.x += MARK_WIDTH;
        }
        if (at.x < area.w) {
            say(&at, line->colour, "%c", line->mark);
        } else {
            at.x = area.w - 1;
            put(&at, DIM, "…");
        }
    }
}

/* The gutter lies right of the plot, and has room for a few marks side by side. */
static int gutter_width(const chart *self) {
    int marks = 0;
    for (size_t i = 0; i < self->count; i++) {
        if (is_marked(&self->series[i]))
            marks++;
    }
    return MARK_WIDTH * MIN(marks, MOST_MARKS_IN_A_ROW);
}

void jump_on_click(time_axis axis) {
    on_click(axis.area, click_cycle, axis.window.first + 1, axis.window.count - 1);
}

static void draw_plot(painter *self, const explorer_model *model, rect area) {
    const size_t count = self->chart->count;
    self->cursor = model->at.cycle - 1 - self->window.first;
    self->cursor_columns = columns_of_cycle(self, self->cursor);

    series lines[MOST_SERIES];
    for (size_t i = 0; i < count; i++) {
        lines[i] = series_in_sight(self->chart, model, i);
        if (lines[i].only_in_figure)
            continue;
        paint_series(self, &lines[i]);
        mark_overflow(self, &lines[i]);
    }

    /* A chart that ends at this cycle needs no cursor, since its end shows the place. */
    const int cursor =
        self->chart->ends_at_cursor ? NO_CURSOR : column_of_point(self, self->cursor);
    shapes_draw(&self->grid, area, cursor);
    draw_marks(self, lines, count, area);
}

time_axis chart_draw(const chart *self, const explorer_model *model, rect area) {
    const time_window window = cycles_in_sight(model, self->ends_at_cursor);
    if (area.h < LEAST_CHART_ROWS) {
        pen at = pen_in(area);
        paragraph(&at, DIM, " Too low to chart; W and M enlarge it.");
        return (time_axis){.window = window};
    }

    const y_axis y = chart_y_axis(self, model, area.h);
    const rect ticks_area = cut_left(&area, AXIS_WIDTH);
    draw_y_axis(self, &y, ticks_area);
    chart_offer_figure(self, model, area);

    const int plot_width = area.w - gutter_width(self);
    time_axis x = {area, window};
    x.area.w = CLAMP(plot_width, 0, MOST_COLUMNS);
    painter painting = {.chart = self, .window = window};
    if (shapes_init(&painting.grid, x.area.w, area.h, y.low, y.high)) {
        draw_plot(&painting, model, area);
        /* A click on the gutter goes to the last cycle in sight. */
        on_click(area, click_cycle, window.first + window.count, 0);
        jump_on_click(x);
    }
    shapes_free(&painting.grid);
    return x;
}

/* Says which cycles are in sight, at the start of the line unless the cursor is there. Returns what
 * is left of the line. */
static rect draw_zoom(time_window window, rect line, int cursor) {
    const short_text note =
        short_format(" zoom %zu–%zu ", window.first + 1, window.first + window.count);
    const int width = text_width(note.text);
    const rect place = cursor >= width ? cut_left(&line, width) : cut_right(&line, width);
    pen at = pen_in(place);
    put(&at, ACCENT, note.text);
    return line;
}

/* The column of a cycle, counted from the left of the plot. */
static int column_on_axis(time_axis axis, size_t cycle) {
    const plot across = {.width = axis.area.w, .points = axis.window.count};
    return plot_column(&across, cycle - 1 - axis.window.first);
}

/* Labels cycle 1 and the round cycles, from the pen's column up to `limit`. A label is left out if
 * it has no room, or if the cursor would cover a part of it. */
static void label_round_cycles(pen *at, int limit, time_axis axis, size_t current_cycle,
                               const char *tick) {
    const size_t first = axis.window.first + 1;
    const size_t count = axis.window.count;
    const int cursor = column_on_axis(axis, current_cycle);
    const double cycles_per_label = (double)count * CYCLE_LABEL_GAP / axis.area.w;
    const size_t step = (size_t)round_step(MAX(cycles_per_label, 1));

    for (size_t cycle = first; cycle < first + count; cycle = (cycle / step + 1) * step) {
        if (cycle > 1 && cycle % step)
            continue;
        const short_text label = short_format("%s%zu", tick, cycle);
        const int column = column_on_axis(axis, cycle);
        const int end = column + text_width(label.text);
        const bool under_cursor = cycle != current_cycle && cursor >= column && cursor < end;
        if (column < at->x || end > limit || under_cursor)
            continue;
        at->x = column;
        put(at, DIM, label.text);
    }
}

/* Draws the labels and the cursor into `vacant`, a part of the line above or below the plot. */
static void label_cycles(const explorer_model *model, time_axis axis, rect vacant) {
    if (axis.area.w < WIDTH_FOR_LABELS || axis.area.h < 1)
        return;
    const bool above = vacant.y < axis.area.y;
    const char *const tick = above ? "┬" : "└";
    const char *const pointer = above ? "▼" : "▲";
    const int cursor = column_on_axis(axis, model->at.cycle);
    const int start = vacant.x - axis.area.x;

    const size_t count = axis.window.count;
    const bool is_zoomed = count == model->at.zoom && count < model->history->cycles;
    if (is_zoomed)
        vacant = draw_zoom(axis.window, vacant, cursor - start);

    const rect line = {axis.area.x, vacant.y, axis.area.w, 1};
    pen at = {line, vacant.x - axis.area.x, 0};
    label_round_cycles(&at, at.x + vacant.w, axis, model->at.cycle, tick);

    at.x = cursor;
    if (cursor >= start)
        put(&at, ACCENT, pointer);
}

void chart_draw_cycles(const explorer_model *model, time_axis axis) {
    const rect line = bottom_edge(axis.area).area;
    label_cycles(model, axis, line);
    if (model->at.fixed_axes && axis.area.h > 0) {
        pen corner = pen_in((rect){line.x - AXIS_WIDTH, line.y, AXIS_WIDTH, 1});
        put(&corner, ACCENT, "y fixed");
    }
}

void chart_draw_cycles_above(const explorer_model *model, time_axis axis, int taken) {
    rect line = top_edge(axis.area).area;
    pen at = {line, taken, 0};
    if (model->at.fixed_axes)
        put(&at, ACCENT, "y fixed ");
    cut_left(&line, at.x);
    label_cycles(model, axis, line);
}
