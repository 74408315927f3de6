/* One test across the cycles. */
#include <math.h>
#include <stdlib.h>

#include "tui/view.h"
#include "tui/views/test_what_if.h"
#include "tui/widgets/chart_drawing.h"
#include "tui/widgets/verdicts.h"
#include "tui/widgets/why.h"
#include "tui/widgets/widgets.h"

enum { LABEL_WIDTH = 16, COUNTS_WIDTH = 56, LEAST_WHAT_IF_WIDTH = 35, MOST_STRIP_CELLS = 1024 };
enum { HEIGHT_FOR_GAPS = 16, MOST_WHY_HEIGHT = 16, LONG_NOTE_LINES = 3 };

typedef enum { SHOW_PRIORITY, SHOW_POSITION, SHOW_REWARD, QUANTITY_COUNT } quantity;

static const struct {
    const char *label; /* beside the chart */
    const char *axis;  /* what the chart measures */
    size_t phase;      /* in which it becomes known */
    value_kind kind;
} quantities[QUANTITY_COUNT] = {
    [SHOW_PRIORITY] = {"priority", "priority", PHASE_PRIORITIZE, ANY_VALUES},
    [SHOW_POSITION] = {"position", "places above the cut-off", PHASE_SCHEDULE, WHOLE_VALUES},
    [SHOW_REWARD] = {"reward", "reward", PHASE_REWARD, ANY_VALUES},
};

/* Returns the test's row of the history in each cycle, or NO_ROW, for the caller to free. */
static size_t *rows_of(const explorer_model *model, uint32_t test) {
    size_t *const rows = allocate(model->history->cycles, sizeof *rows, NULL);
    if (!rows)
        return NULL;
    for (size_t index = 0; index < model->history->cycles; index++)
        rows[index] = model_history_row(model, test, index);
    return rows;
}

static size_t cycles_known(const explorer_model *model, quantity shown) {
    return model_horizon(model, quantities[shown].phase);
}

static double value_in(const ledger_entry *entry, quantity shown) {
    if (shown == SHOW_PRIORITY)
        return entry->priority;
    if (shown == SHOW_POSITION)
        return entry->position;
    return entry->reward;
}

/* The position is charted as places above the cut-off, which makes the cut-off a straight line. */
static double charted_value(const explorer_model *model, const size_t *rows, size_t index,
                            quantity shown) {
    if (rows[index] == NO_ROW)
        return NAN;
    const double value = value_in(&model->shown_run->ledger[rows[index]], shown);
    if (shown != SHOW_POSITION)
        return value;

    /* No place is at 0: the last one above the cut-off is 1, and the first one below it is -1. */
    const double above = (double)explorer_run_metrics(model->shown_run)[index].cutoff - value;
    return above >= 0 ? above + 1 : above;
}

static void put_value(const explorer_model *model, pen *at, const ledger_entry *entry,
                      quantity shown) {
    say(at, TEXT, " %s", format_value(value_in(entry, shown)).text);
    if (shown != SHOW_POSITION)
        return;
    const size_t cutoff = model->record->metrics.cutoff;
    const bool back_filled = entry->rank && entry->position > cutoff;
    say(at, CUTOFF, "%s, cut %zu", back_filled ? "↰" : "", cutoff);
}

static void draw_chart_label(const explorer_model *model, rect area, const size_t *rows,
                             quantity shown) {
    pen at = pen_in(area);
    say(&at, DIM, " %s", quantities[shown].label);
    if (area.h > 1)
        next_line(&at);
    const size_t index = model->at.cycle - 1;
    if (index < cycles_known(model, shown) && rows[index] != NO_ROW)
        put_value(model, &at, &model->shown_run->ledger[rows[index]], shown);
    if (shown != SHOW_POSITION)
        return;

    next_line(&at);
    at.area.x++;
    at.area.w--;
    if (room_below(&at) >= LONG_NOTE_LINES) {
        paragraph(&at, DIM, "chart: places above ↑ or below ↓ the cut-off");
    } else {
        paragraph(&at, DIM, "places from cut");
    }
}

/* Gives each of `width` cells the reward of largest size among its cycles. Returns the size that
 * fills a cell: the largest in sight, or the largest of all while the axes are fixed. */
static double fill_reward_strip(const explorer_model *model, time_window window, const size_t *rows,
                                double *cells, int width) {
    if (width <= 0)
        return 0;
    const size_t count = cycles_known(model, SHOW_REWARD);
    double largest = 0;
    for (size_t index = 0; index < count; index++) {
        const double value = charted_value(model, rows, index, SHOW_REWARD);
        int from = 0;
        int to = 0;
        if (index >= window.first && index < window.first + window.count)
            window_columns(window, width, index, &from, &to);
        if (from < to || model->at.fixed_axes)
            largest = fmax(largest, fabs(value));
        for (int column = from; column < to; column++) {
            if (fabs(value) > fabs(cells[column]))
                cells[column] = value;
        }
    }
    return largest;
}

/* Stands in for the chart of the rewards where there is only a single line. */
static void draw_reward_strip(const explorer_model *model, time_axis axis, const size_t *rows) {
    const int width = MIN(axis.area.w, MOST_STRIP_CELLS);
    double cells[MOST_STRIP_CELLS] = {0};
    const double largest = fill_reward_strip(model, axis.window, rows, cells, width);

    jump_on_click(axis);
    const role colour = colour_of_run(model->at.run);
    pen at = pen_in(axis.area);
    for (int column = 0; column < width; column++) {
        if (cells[column] > 0) {
            put(&at, colour, spark_glyph(cells[column] / largest));
        } else if (cells[column] < 0) {
            put(&at, NEGATIVE, "−");
        } else {
            put(&at, colour, " ");
        }
    }
}

/* On the screen the bars simply start at the cut-off. A figure draws it as a line, and has a column
 * for it. */
static void add_cutoff(chart *lines, size_t count) {
    lines->origin = "cut";
    series *const cutoff = chart_add(lines, (series){.name = {"cut-off"},
                                                     .shape = SHAPE_LINE,
                                                     .colour = CUTOFF,
                                                     .only_in_figure = true,
                                                     .count = count});
    for (size_t index = 0; index < count; index++)
        cutoff->values[index] = 0;
}

static void add_bars(const explorer_model *model, chart *lines, const size_t *rows,
                     quantity shown) {
    const size_t count = cycles_known(model, shown);
    series *const bars =
        chart_add(lines, (series){.name = short_format("%s", quantities[shown].axis),
                                  .shape = SHAPE_BARS,
                                  .colour = colour_of_run(model->at.run),
                                  .count = count});
    for (size_t index = 0; index < count; index++)
        bars->values[index] = charted_value(model, rows, index, shown);
}

/* Draws a chart with its label, and returns where its cycles lie. */
static time_axis draw_quantity(const explorer_model *model, rect area, const size_t *rows,
                               quantity shown) {
    /* A strip has no y axis, so its label takes that room and keeps it in line with the charts. */
    const bool as_strip = shown == SHOW_REWARD && area.h < LEAST_CHART_ROWS;
    const int label_width = as_strip ? LABEL_WIDTH + AXIS_WIDTH : LABEL_WIDTH;
    draw_chart_label(model, cut_left(&area, label_width), rows, shown);

    time_axis axis = {area, cycles_in_sight(model, false)};
    if (as_strip) {
        draw_reward_strip(model, axis, rows);
        return axis;
    }

    chart lines;
    if (!chart_begin(&lines, model, quantities[shown].axis, quantities[shown].kind))
        return axis;
    lines.below_zero = NEGATIVE;
    if (shown == SHOW_POSITION)
        add_cutoff(&lines, cycles_known(model, shown));
    add_bars(model, &lines, rows, shown);
    axis = chart_draw(&lines, model, area);
    chart_free(&lines);
    return axis;
}

/* The reward comes last, and takes what is left. On a low screen that is a single line, and on a
 * lower one the position is left out. */
static int quantity_height(quantity shown, int room) {
    if (shown == SHOW_REWARD)
        return room;
    if (room >= HEIGHT_FOR_GAPS) /* each chart then has a blank line above it */
        return (room - QUANTITY_COUNT) * 3 / 8;

    const bool two_fit = room > 2 * USUAL_CHART_ROWS;
    const int for_priority = two_fit ? room / 2 : room - 1;
    return shown == SHOW_PRIORITY ? for_priority : room - for_priority - 1;
}

static void draw_quantities(const explorer_model *model, rect area, const size_t *rows) {
    const int room = area.h;
    const int gap = room >= HEIGHT_FOR_GAPS ? 1 : 0;
    for (quantity shown = SHOW_PRIORITY; shown < QUANTITY_COUNT; shown++) {
        const int height = quantity_height(shown, room);
        if (height == 0)
            continue;
        cut_top(&area, gap);
        const time_axis axis = draw_quantity(model, cut_top(&area, height), rows, shown);
        if (shown == SHOW_REWARD)
            chart_draw_cycles(model, axis);
    }
}

static void write_counts(pen *at, const size_t *counts, bool in_words) {
    for (row_status status = 0; status < STATUS_COUNT; status++) {
        const status_look sign = look_of_status(status);
        const bool is_failure = status == STATUS_FOUND || status == STATUS_MISSED;
        const role style = is_failure && counts[status] ? FOUND : DIM;
        put(at, TEXT, " ");
        say(at, style, "%s %zu", sign.glyph, counts[status]);
        if (in_words)
            say(at, style, " %s", sign.word);
        put(at, TEXT, " ");
    }
}

static int counts_width(const size_t *counts, bool in_words) {
    pen measured = pen_in((rect){0});
    write_counts(&measured, counts, in_words);
    return measured.x;
}

/* The counts follow the title, in words or as signs, as far as there is room. */
static void draw_counts(rect inside, const char *title, const size_t *counts) {
    const int room = inside.w - text_width(title);
    const bool in_words = counts_width(counts, true) <= room;
    const int width = counts_width(counts, in_words);
    if (width > room)
        return;
    pen edge = top_edge(inside);
    edge.x = inside.w - width;
    write_counts(&edge, counts, in_words);
}

/* Adds to `counts` how often the test had each status. */
static void draw_verdict_line(const explorer_model *model, rect area, uint32_t test,
                              size_t *counts) {
    pen label = pen_in(cut_left(&area, LABEL_WIDTH + AXIS_WIDTH));
    put(&label, DIM, " verdict ");
    if (model->row != NO_ROW && model->at.phase >= PHASE_EXECUTE) {
        const status_look now = look_of_status(status_of(model->record, model->row));
        put(&label, now.style, now.word);
    }
    const time_axis axis = {area, cycles_in_sight(model, false)};
    draw_verdicts(model, axis, test, counts);
}

static void draw_across_cycles(const explorer_model *model, rect area, uint32_t test) {
    const abridged name = test_name_in(model, test, MAX(area.w - COUNTS_WIDTH, area.w / 3));
    const rect inside = draw_pane(area, "%s", name.text);
    size_t *const rows = rows_of(model, test);
    if (!rows)
        return;

    rect charts = inside;
    size_t counts[STATUS_COUNT] = {0};
    draw_verdict_line(model, cut_top(&charts, 1), test, counts);
    draw_counts(inside, name.text, counts);
    draw_quantities(model, charts, rows);
    free(rows);
}

static void draw_one_quantity(const explorer_model *model, rect area, uint32_t test,
                              quantity shown) {
    const rect inside = draw_pane(area, "%s", test_name_in(model, test, area.w - 4).text);
    size_t *const rows = rows_of(model, test);
    if (!rows)
        return;
    chart_draw_cycles(model, draw_quantity(model, inside, rows, shown));
    free(rows);
}

/* On a narrow screen the what-if takes the why pane's place. */
static int what_if_width(int width) {
    if (width < WIDTH_FOR_TWO_PANES)
        return width;
    return MAX(width * 2 / 5, LEAST_WHAT_IF_WIDTH);
}

static void draw(void *state, const explorer_model *model, viewport *list, rect area) {
    const uint32_t test = model_selected_test(model);
    if (test == NO_NAME) {
        draw_absence(model, draw_pane(area, "Test"));
        return;
    }

    rect why = cut_bottom(&area, MIN(area.h * 9 / 21, MOST_WHY_HEIGHT));
    rect imagined = cut_right(&why, what_if_width(why.w));
    if (chart_pane(&area, 0))
        draw_across_cycles(model, area, test);
    if (pane(&why))
        draw_why_pane(model, why);
    if (pane(&imagined))
        draw_what_if(state, model, imagined);

    /* These panes never get room, and so are shown only while they have the focus. */
    for (quantity shown = SHOW_POSITION; shown <= SHOW_REWARD; shown++) {
        rect alone = {0};
        if (pane(&alone))
            draw_one_quantity(model, alone, test, shown);
    }
}

const view test_view = {
    .name = "test",
    .title = "Test",
    .state_size = sizeof(what_if),
    .draw = draw,
    .actions = what_if_actions,
    .key_bar = {PRESS_RIGHT, 'x', 'a', 'd'},
    .keeps_test = true,
    .save = what_if_save,
    .restore = what_if_restore,
};
