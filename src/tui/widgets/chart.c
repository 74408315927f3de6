#include "tui/widgets/chart.h"

#include <math.h>
#include <stdlib.h>

#include "tui/widgets/widgets.h"

enum { LEAST_WINDOW = 10, MOST_WINDOW = 50 };

bool chart_begin(chart *self, const explorer_model *model, double low, double high) {
    *self = (chart){.low = low, .high = high, .cycles = model->history->cycles};
    return RESIZE(self->storage, MOST_SERIES * self->cycles);
}

double *chart_add(chart *self, size_t count, plot_style style, role colour, char mark) {
    self->count = MIN(self->count, MOST_SERIES - 1);
    double *const values = self->storage + self->count * self->cycles;
    self->lines[self->count++] = (series){values, NULL, count, style, colour, mark};
    for (size_t i = 0; i < count; i++) values[i] = NAN;
    return values;
}

size_t chart_window(const chart *self) {
    return CLAMP(self->cycles / 120 * 10, LEAST_WINDOW, MOST_WINDOW);
}

void chart_smooth(const chart *self, double *values, size_t count) {
    double scratch[MOST_WINDOW];
    moving_mean(values, count, chart_window(self), scratch);
}

double *chart_add_metric(chart *self, const metric *which, const retecs_metrics *cycles, size_t count, plot_style style,
                         role colour, char mark) {
    double *const values = chart_add(self, count, style, colour, mark);
    for (size_t i = 0; i < count; i++) values[i] = which->value(&cycles[i]);
    if (style != PLOT_DOTS) chart_smooth(self, values, count);
    return values;
}

double metric_mean(const metric *which, const retecs_metrics *cycles, size_t count) {
    double sum = 0, known = 0;
    for (size_t i = 0; i < count; i++) {
        const double value = which->value(&cycles[i]);
        sum += isnan(value) ? 0 : value;
        known += !isnan(value);
    }
    return known > 0 ? sum / known : NAN;
}

static void draw_y_axis(const plot *grid, rect area) {
    for (pen at = pen_in(area); room_below(&at) > 0; next_line(&at)) {
        const bool middle = area.h >= 5 && at.y == plot_row(grid, grid->low / 2 + grid->high / 2);
        const bool labelled = at.y == 0 || at.y == area.h - 1 || middle;
        const double value = middle ? grid->low / 2 + grid->high / 2 : at.y == 0 ? grid->high : grid->low;
        const bool tenths = fabs(value) < 100 && fabs(value * 10 - rint(value * 10)) < 1e-9;
        const bool round = tenths && (value != rint(value) || fabs(grid->high - grid->low) <= 2);
        put_right(&at, DIM, area.w - 1,
                  !labelled ? ""
                  : round   ? short_format("%.1f", value).text
                            : format_value(value).text);
        put(&at, BORDER, labelled ? "┤" : "│");
    }
}

static void draw_cells(const chart *self, const plot *grid, rect area, int cursor) {
    for (pen at = pen_in(area); room_below(&at) > 0; next_line(&at)) {
        for (int column = 0; column < area.w; column++) {
            const uint8_t owner = grid->owner[at.y * grid->width + column];
            at.x = column;
            if (!owner) {
                if (column == cursor) put(&at, BORDER, "┊");
                continue;
            }
            const series *const line = &self->lines[owner - 1];
            const int plain = line->upper                ? ':'
                              : line->style == PLOT_DOTS ? '.'
                              : line->mark               ? line->mark
                              : line->style == PLOT_LINE ? '#'
                                                         : '-';
            put(&at, line->colour,
                canvas_is_ascii() ? short_format("%c", plain).text : plot_glyph(grid, column, at.y).text);
        }
    }
}

/* Each mark follows its line's end, moving right past other marks, or left at the edge. */
static void draw_marks(const chart *self, const plot *grid, rect area) {
    int rows[MOST_SERIES];
    for (size_t i = self->count; i-- > 0;) {
        const series *const line = &self->lines[i];
        rows[i] = line->mark && line->count && !isnan(line->values[line->count - 1])
                      ? plot_row(grid, line->values[line->count - 1])
                      : -1;
        if (rows[i] < 0) continue;
        int earlier = 0;
        for (size_t other = i + 1; other < self->count; other++) earlier += rows[other] == rows[i];
        const int column = plot_column(grid, line->count - 1) + 1 + earlier;
        pen at = {area, column < area.w ? column : area.w - 1 - earlier, rows[i]};
        say(&at, line->colour, "%c", line->mark);
    }
}

rect chart_draw(chart *self, const explorer_model *model, rect area) {
    for (const series *line = self->lines; line < self->lines + self->count; line++)
        widen_range(line->values, line->count, &self->low, &self->high);
    if (!(self->low < self->high)) {
        self->low = isfinite(self->low) ? MIN(self->low, 0) : 0;
        self->high = self->high > self->low ? self->high : self->low + 1;
    }
    const rect axis = cut_left(&area, AXIS_WIDTH);
    plot grid;
    if (plot_init(&grid, area.w, area.h, self->cycles, self->low, self->high)) {
        for (size_t i = 0; i < self->count; i++) {
            const series *const line = &self->lines[i];
            if (line->upper)
                plot_band(&grid, (uint8_t)(i + 1), line->values, line->upper, line->count);
            else
                plot_series(&grid, (uint8_t)(i + 1), line->values, line->count, line->style);
        }
        draw_y_axis(&grid, axis);
        draw_cells(self, &grid, area, plot_column(&grid, model->at.cycle - 1));
        draw_marks(self, &grid, area);
        on_click(area, click_cycle, 1, self->cycles - 1);
    }
    plot_free(&grid);
    free(self->storage);
    return area;
}

void chart_draw_cycles(const explorer_model *model, rect plot_area) {
    if (plot_area.w < 8 || plot_area.h < 1) return;
    const size_t cycles = model->history->cycles;
    const plot grid = {.width = plot_area.w, .points = cycles};
    size_t step = 1;
    for (int i = 0; step * (size_t)plot_area.w < cycles * 9; i++) step = i % 3 == 1 ? step * 5 / 2 : step * 2;
    pen at = box_bottom(plot_area);
    const int cursor = plot_column(&grid, model->at.cycle - 1);
    for (size_t cycle = 1; cycle <= cycles; cycle = (cycle / step + 1) * step) {
        const short_text label = short_format("┴%zu", cycle);
        const int column = plot_column(&grid, cycle - 1), end = column + text_width(label.text);
        if (column < at.x || end > plot_area.w || (cursor >= column && cursor < end)) continue;
        at.x = column;
        put(&at, DIM, label.text);
    }
    at.x = cursor;
    put(&at, ACCENT, "▲");
}
