/* One test across the cycles. */
#include <math.h>
#include <stdlib.h>

#include "tui/views/views.h"
#include "tui/widgets/chart.h"
#include "tui/widgets/panes.h"
#include "tui/widgets/widgets.h"

enum { LABEL_WIDTH = 10, MOST_CELLS = 1024 };

typedef enum { SHOW_PRIORITY, SHOW_POSITION, SHOW_REWARD } quantity;

/* A cell shows the worst that happened in its cycles. */
static void draw_verdicts(app *self, rect area, uint32_t test, size_t *counts) {
    const plot grid = {.width = MIN(area.w, MOST_CELLS), .points = self->history->cycles};
    int worst[MOST_CELLS] = {0};
    for (size_t index = 0; index < app_horizon(self, PHASE_EXECUTE) && area.w > 0; index++) {
        const size_t stop = self->history->start[index + 1];
        for (size_t row = self->history->start[index]; (row = history_find_row(self->history, test, row, stop)) < stop;
             row++) {
            const fate became = ledger_fate(self, self->current, row);
            counts[became]++;
            const int first = plot_column(&grid, index),
                      end = CLAMP(plot_column(&grid, index + 1), first + 1, grid.width);
            for (int column = first; column < end; column++) worst[column] = MAX(worst[column], fate_gravity(became));
        }
    }
    pen at = pen_in(area);
    for (int column = 0; column < grid.width; column++)
        put(&at, look_of_gravity(worst[column]).style, look_of_gravity(worst[column]).glyph);
    app_on_click(self, area, click_cycle, 1, self->history->cycles - 1);
}

static void draw_counts(pen *at, const size_t *counts, const char *gap) {
    for (fate which = 0; which < FATE_COUNT; which++) {
        const fate_look shown = look_of_fate(which);
        say(at, shown.style, " %s %zu %s%s", shown.glyph, counts[which], shown.word, gap);
    }
}

/* The position is charted as places above the cut-off, which makes the cut-off a straight line. */
static double quantity_in(const app *self, size_t index, size_t row, quantity shown) {
    if (row == NO_ROW) return NAN;
    const ledger_entry *const entry = &self->current->ledger[row];
    if (shown != SHOW_POSITION) return shown == SHOW_PRIORITY ? entry->priority : entry->reward;
    const double above = (double)track_metrics(self->current)[index].cutoff - entry->position;
    return above >= 0 ? above + 1 : above;
}

static void draw_label(const app *self, rect area, size_t row, quantity shown) {
    static const char *const names[] = {"priority", "position", "reward"};
    pen at = pen_in(area);
    say(&at, DIM, " %s", names[shown]);
    if (area.h > 1) next_line(&at);
    if (row == NO_ROW) return;
    const double value =
        shown == SHOW_POSITION ? self->current->ledger[row].position : quantity_in(self, 0, row, shown);
    say(&at, TEXT, " %s", format_value(value).text);
    next_line(&at);
    if (shown != SHOW_POSITION) return;
    say(&at, CUTOFF, " ╌ cut %zu", self->record->metrics.cutoff);
    next_line(&at);
    at.area.x++;
    if (room_below(&at) >= 3) paragraph(&at, DIM, "as places above the cut-off");
}

/* On a single line, each cell shows the reward of largest size among its cycles. */
static void draw_reward_strip(const app *self, rect area, const size_t *rows, size_t count) {
    const plot grid = {.width = MIN(area.w, MOST_CELLS), .points = self->history->cycles};
    double cells[MOST_CELLS] = {0}, largest = 0;
    for (size_t index = 0; index < count && area.w > 0; index++) {
        const double value = quantity_in(self, index, rows[index], SHOW_REWARD);
        if (fabs(value) > fabs(cells[plot_column(&grid, index)])) cells[plot_column(&grid, index)] = value;
        largest = fmax(largest, fabs(value));
    }
    pen at = pen_in(area);
    for (int column = 0; column < grid.width; column++)
        put(&at, cells[column] < 0 ? NEGATIVE : POSITIVE,
            cells[column] > 0   ? spark_glyph(cells[column] / largest)
            : cells[column] < 0 ? "−"
                                : " ");
}

static rect draw_quantity(app *self, rect area, const size_t *rows, quantity shown) {
    static const size_t phases[] = {PHASE_PRIORITIZE, PHASE_SCHEDULE, PHASE_REWARD};
    static const role colours[] = {SERIES, SERIES + 2, POSITIVE};
    const size_t count = app_horizon(self, phases[shown]);
    const bool strip = shown == SHOW_REWARD && area.h < 3;
    draw_label(self, cut_left(&area, LABEL_WIDTH + strip * AXIS_WIDTH),
               self->at.cycle <= count ? rows[self->at.cycle - 1] : NO_ROW, shown);
    if (strip) draw_reward_strip(self, area, rows, count);
    chart lines;
    if (strip || !chart_begin(&lines, self, 0, 1)) return area;
    double *const cutoff = chart_add(&lines, shown == SHOW_POSITION ? count : 0, PLOT_DASHED, CUTOFF, 0);
    double *const values = chart_add(&lines, count, PLOT_LINE, colours[shown], 0);
    for (size_t index = 0; index < count; index++) {
        values[index] = quantity_in(self, index, rows[index], shown);
        cutoff[index] = 0;
    }
    return chart_draw(&lines, self, area);
}

static void draw_across_cycles(app *self, rect area, uint32_t test) {
    rect inside = draw_box(area, "%.500s", retecs_history_test_name(self->history, test));
    size_t counts[FATE_COUNT] = {0}, *rows = allocate(self->history->cycles, sizeof *rows, NULL);
    if (!rows) return;
    for (size_t index = 0; index < self->history->cycles; index++) rows[index] = app_history_row(self, test, index);
    pen edge = box_top(inside);
    rect strip = cut_top(&inside, 1);
    pen label = pen_in(cut_left(&strip, LABEL_WIDTH + AXIS_WIDTH));
    put(&label, DIM, " verdict ");
    if (self->row != NO_ROW && self->at.phase >= PHASE_EXECUTE) {
        const fate_look now = look_of_fate(fate_of(self->record, self->row));
        put(&label, now.style, now.word);
    }
    draw_verdicts(self, strip, test, counts);
    pen measure = pen_in((rect){0});
    draw_counts(&measure, counts, " ");
    edge.x = MAX(inside.w - measure.x, MIN(text_width(retecs_history_test_name(self->history, test)) + 2, inside.w));
    draw_counts(&edge, counts, " ");
    const int gap = inside.h >= 16, height = gap ? (inside.h - 3) * 3 / 8 : inside.h / 2;
    const int heights[] = {height, gap ? height : inside.h - height - 1, inside.h};
    for (quantity shown = SHOW_PRIORITY; shown <= SHOW_REWARD; shown++) {
        cut_top(&inside, gap);
        const rect plot_area = draw_quantity(self, cut_top(&inside, heights[shown]), rows, shown);
        if (shown == SHOW_REWARD) chart_draw_cycles(self, plot_area);
    }
    free(rows);
}

void draw_test_summary(app *self, rect area) {
    const uint32_t test = app_selected_test(self);
    const rect inside = draw_box(area, "This test, over all cycles");
    if (test == NO_NAME) return;
    size_t counts[FATE_COUNT] = {0};
    rect rest = inside;
    draw_verdicts(self, cut_top(&rest, 1), test, counts);
    for (fate which = 0; which < FATE_COUNT; which++) {
        const fate_look shown = look_of_fate(which);
        pen at = {rest, 0, (int)which};
        say(&at, shown.style, " %s %-8s%6zu", shown.glyph, shown.word, counts[which]);
    }
    put_at_end(box_bottom(inside), DIM, " Enter opens it ");
}

void draw_test_view(app *self, rect area) {
    const uint32_t test = app_selected_test(self);
    if (test == NO_NAME) {
        draw_absence(self, draw_box(area, "Test"));
        return;
    }
    rect below = cut_bottom(&area, MIN(area.h * 10 / 21, 16));
    draw_across_cycles(self, area, test);
    draw_what_if(self, cut_right(&below, MAX(below.w * 2 / 5, 35)));
    draw_why_pane(self, below);
}
