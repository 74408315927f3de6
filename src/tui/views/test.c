/* One test across the cycles. */
#include <math.h>
#include <stdlib.h>

#include "tui/views/test_what_if.h"
#include "tui/widgets/chart_draw.h"
#include "tui/widgets/test_name.h"
#include "tui/widgets/verdicts.h"
#include "tui/widgets/why.h"
#include "tui/widgets/widgets.h"

enum { LABEL_WIDTH = 16, MOST_CELLS = 1024 };

typedef enum { SHOW_PRIORITY, SHOW_POSITION, SHOW_REWARD } quantity;

static void draw_counts(pen *at, const size_t *counts, const char *gap) {
    for (fate which = 0; which < FATE_COUNT; which++) {
        const fate_look shown = look_of_fate(which);
        say(at, shown.style, " %s %zu %s%s", shown.glyph, counts[which], shown.word, gap);
    }
}

/* The position is charted as places above the cut-off, which makes the cut-off a straight line. */
static double quantity_in(const explorer_model *model, size_t index, size_t row, quantity shown) {
    if (row == NO_ROW) return NAN;
    const ledger_entry *const entry = &model->current->ledger[row];
    if (shown != SHOW_POSITION) return shown == SHOW_PRIORITY ? entry->priority : entry->reward;
    const double above = (double)track_metrics(model->current)[index].cutoff - entry->position;
    return above >= 0 ? above + 1 : above;
}

static void draw_label(const explorer_model *model, rect area, size_t row, quantity shown) {
    static const char *const names[] = {"priority", "position", "reward"};
    pen at = pen_in(area);
    say(&at, DIM, " %s", names[shown]);
    if (area.h > 1) next_line(&at);
    if (row != NO_ROW) {
        const double value =
            shown == SHOW_POSITION ? model->current->ledger[row].position : quantity_in(model, 0, row, shown);
        say(&at, TEXT, " %s", format_value(value).text);
        const size_t cutoff = model->record->metrics.cutoff;
        const bool back_filled = model->current->ledger[row].rank && model->current->ledger[row].position > cutoff;
        if (shown == SHOW_POSITION) say(&at, CUTOFF, "%s, cut %zu", back_filled ? "↰" : "", cutoff);
    }
    if (shown != SHOW_POSITION) return;
    next_line(&at);
    at.area.x++;
    at.area.w--;
    paragraph(&at, DIM, room_below(&at) >= 3 ? "chart: places above ↑ or below ↓ the cut-off" : "places from cut");
}

/* On a single line, each cell shows the reward of largest size among its cycles. */
static void draw_reward_strip(const explorer_model *model, time_axis axis, const size_t *rows, size_t count) {
    const int width = MIN(axis.area.w, MOST_CELLS);
    const size_t end = MIN(count, axis.window.first + axis.window.count);
    double cells[MOST_CELLS] = {0}, largest = 0;
    for (size_t index = 0; index < count && width > 0; index++) {
        const double value = quantity_in(model, index, rows[index], SHOW_REWARD);
        int from = 0, to = 0;
        if (index >= axis.window.first && index < end) window_columns(axis.window, width, index, &from, &to);
        if (from < to || model->at.fixed_axes) largest = fmax(largest, fabs(value));
        for (int column = from; column < to; column++)
            if (fabs(value) > fabs(cells[column])) cells[column] = value;
    }
    jump_on_click(axis);
    pen at = pen_in(axis.area);
    for (int column = 0; column < width; column++)
        put(&at, cells[column] < 0 ? NEGATIVE : POSITIVE,
            cells[column] > 0   ? spark_glyph(cells[column] / largest)
            : cells[column] < 0 ? "−"
                                : " ");
}

static time_axis draw_quantity(const explorer_model *model, rect area, const size_t *rows, quantity shown) {
    static const size_t phases[] = {PHASE_PRIORITIZE, PHASE_SCHEDULE, PHASE_REWARD};
    static const char *const names[] = {"priority", "places above the cut-off", "reward"};
    static const role colours[] = {SERIES, SERIES + 2, POSITIVE};
    const size_t count = model_horizon(model, phases[shown]);
    const bool strip = shown == SHOW_REWARD && area.h < 3;
    draw_label(model, cut_left(&area, LABEL_WIDTH + strip * AXIS_WIDTH),
               model->at.cycle <= count ? rows[model->at.cycle - 1] : NO_ROW, shown);
    time_axis axis = {area, cycles_in_sight(model, false)};
    if (strip) draw_reward_strip(model, axis, rows, count);
    chart lines;
    if (strip || !chart_begin(&lines, model, names[shown], shown == SHOW_POSITION ? WHOLE_VALUES : ANY_VALUES))
        return axis;
    if (shown == SHOW_POSITION) {
        lines.origin = "cut";
        series *const cutoff = chart_add(&lines, (series){{"cut-off"}, PLOT_DASHED, CUTOFF, .count = count});
        for (size_t index = 0; index < count; index++) cutoff->values[index] = 0;
    }
    series *const line =
        chart_add(&lines, (series){short_format("%s", names[shown]), PLOT_LINE, colours[shown], .count = count});
    for (size_t index = 0; index < count; index++) line->values[index] = quantity_in(model, index, rows[index], shown);
    axis = chart_draw(&lines, model, area);
    chart_free(&lines);
    return axis;
}

static void draw_across_cycles(const explorer_model *model, rect area, uint32_t test) {
    const abridged name = test_name_in(model, test, MAX(area.w - 56, area.w / 3)); /* the counts follow it */
    rect inside = draw_box(area, "%s", name.text);
    size_t counts[FATE_COUNT] = {0}, *rows = allocate(model->history->cycles, sizeof *rows, NULL);
    if (!rows) return;
    for (size_t index = 0; index < model->history->cycles; index++) rows[index] = model_history_row(model, test, index);
    pen edge = box_top(inside);
    rect strip = cut_top(&inside, 1);
    pen label = pen_in(cut_left(&strip, LABEL_WIDTH + AXIS_WIDTH));
    put(&label, DIM, " verdict ");
    if (model->row != NO_ROW && model->at.phase >= PHASE_EXECUTE) {
        const fate_look now = look_of_fate(fate_of(model->record, model->row));
        put(&label, now.style, now.word);
    }
    draw_verdicts(model, (time_axis){strip, cycles_in_sight(model, false)}, test, counts);
    pen measure = pen_in((rect){0});
    draw_counts(&measure, counts, " ");
    edge.x = MAX(inside.w - measure.x, MIN(text_width(name.text) + 2, inside.w));
    draw_counts(&edge, counts, " ");
    const int gap = inside.h >= 16, height = gap ? (inside.h - 3) * 3 / 8 : inside.h / 2;
    const int heights[] = {height, gap ? height : inside.h - height - 1, inside.h};
    for (quantity shown = SHOW_PRIORITY; shown <= SHOW_REWARD; shown++) {
        cut_top(&inside, gap);
        const time_axis axis = draw_quantity(model, cut_top(&inside, heights[shown]), rows, shown);
        if (shown == SHOW_REWARD) chart_draw_cycles(model, axis);
    }
    free(rows);
}

static void draw(void *state, const explorer_model *model, viewport *list, rect area) {
    const uint32_t test = model_selected_test(model);
    if (test == NO_NAME) {
        draw_absence(model, draw_box(area, "Test"));
        return;
    }
    rect below = cut_bottom(&area, MIN(area.h * 10 / 21, 16));
    draw_across_cycles(model, area, test);
    draw_what_if(state, model, cut_right(&below, MAX(below.w * 2 / 5, 35)));
    draw_why_pane(model, below);
}

const view test_view = {
    .name = "test",
    .title = "Test",
    .state_size = sizeof(what_if),
    .draw = draw,
    .actions = what_if_actions,
    .key_bar = {PRESS_RIGHT, 'x', 'a', 'd', 's', 'u', ')', 'w'},
    .keeps_test = true,
    .save = what_if_save,
    .restore = what_if_restore,
};
