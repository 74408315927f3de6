#include "tui/views/compare_schedules.h"

#include <stdlib.h>

#include "explorer/folds.h"
#include "tui/text_lines.h"
#include "tui/widgets/folded_list.h"
#include "tui/widgets/widgets.h"

enum {
    RANK_COLUMN = 4,
    USUAL_NAME_COLUMN = 24,
    VERDICT_COLUMN = 10,
    MOVE_COLUMN = 6,
    WIDTH_FOR_INDENTED_FOLDS = 50
};

/* The rows that the filter leaves, in one run's order. */
typedef struct {
    const explorer_run *run, *against;
    uint32_t *rows;
    size_t count;
    size_t selected; /* a place among the rows, or NO_ROW */
} ordered_rows;

static void put_move(pen *at, long places_up) {
    if (places_up > 0) {
        put_right(at, POSITIVE, MOVE_COLUMN, short_format("↑%ld", places_up).text);
    } else if (places_up < 0) {
        put_right(at, NEGATIVE, MOVE_COLUMN, short_format("↓%ld", -places_up).text);
    } else {
        put_right(at, DIM, MOVE_COLUMN, "=");
    }
}

static void draw_row(const explorer_model *model, pen *at, const ordered_rows *order, size_t row) {
    const size_t history_row = model->history->start[model->at.cycle - 1] + row;
    const ledger_entry *const here = &order->run->ledger[history_row];
    const ledger_entry *const there = &order->against->ledger[history_row];
    const bool selected = row == model->row;
    on_click_in_line(at, click_row, row);

    const role style = here->rank ? TEXT : DIM;
    const short_text rank = here->rank ? short_format("%u", here->rank) : (short_text){"–"};
    put_right(at, style, RANK_COLUMN, rank.text);
    put_line_pointer(at, selected);

    const int room = room_right(at) - VERDICT_COLUMN - MOVE_COLUMN;
    const int wanted = MAX(widest_test_name(model), USUAL_NAME_COLUMN);
    put_row_name(at, selected ? SELECTED : style, MIN(room, wanted), model, row);

    if (model->at.phase >= PHASE_EXECUTE) {
        pen verdict = *at;
        verdict.x++;
        put_status(&verdict, ledger_status(model, order->run, history_row), VERDICT_COLUMN - 1);
    }
    at->x += VERDICT_COLUMN;
    put_move(at, (long)there->position - (long)here->position);
}

static void draw_rows(const explorer_model *model, rect inside, const ordered_rows *order) {
    double *const interest =
        interest_in_moves(model, order->rows, order->count, order->run, order->against);
    const listing list = {
        .count = order->count,
        .interest = interest,
        .cutoff = NO_ROW,
        .selected = model->test == NO_NAME ? NO_ROW : order->selected,
    };
    /* Each side has an order of its own, so it cannot use the viewport that the views share. */
    viewport port = {0};
    const list_lines in_sight = lines_in_sight(model, &list, &port, inside.h);

    pen at = pen_in(inside);
    for (size_t i = 0; i < in_sight.count; i++) {
        const list_line line = in_sight.lines[i];
        if (line.kind == LINE_ROW) {
            draw_row(model, &at, order, order->rows[line.first]);
        } else {
            at.x = inside.w >= WIDTH_FOR_INDENTED_FOLDS ? RANK_COLUMN + 1 : 1;
            draw_fold(model, &at, order->run, order->rows + line.first, line.count, "");
        }
        next_line(&at);
    }

    pen edge = bottom_edge(inside);
    put(&edge, DIM, note_beyond(&in_sight).text);
    free(in_sight.lines);
    free(interest);
}

/* `order->rows` must start as a zero for each of the cycle's rows. */
static void put_in_order(const explorer_model *model, ordered_rows *order) {
    /* Each row first goes to its position, with one added, so that 0 marks a gap. */
    const size_t first_row = model->history->start[model->at.cycle - 1];
    for (size_t i = 0; i < model->listed_count; i++) {
        const uint32_t row = model->listed_rows[i];
        order->rows[order->run->ledger[first_row + row].position - 1] = row + 1;
    }

    for (size_t place = 0; place < model->record->count; place++) {
        if (!order->rows[place])
            continue;
        const uint32_t row = order->rows[place] - 1;
        if (row == model->row)
            order->selected = order->count;
        order->rows[order->count++] = row;
    }
}

static rect draw_frame(const explorer_model *model, rect area, size_t index, bool with_score) {
    if (!with_score)
        return draw_pane(area, "Run %zu", index + 1);
    const retecs_metrics *const metrics =
        &explorer_run_metrics(model_run(model, index))[model->at.cycle - 1];
    return draw_pane(area, "Run %zu: found %zu of %zu, NAPFD %.3f", index + 1, metrics->detected,
                     metrics->failures, metrics->napfd);
}

void draw_compared_schedule(const explorer_model *model, viewport *list, rect area, size_t index,
                            size_t other_index) {
    ordered_rows order = {
        .run = model_run(model, index),
        .against = model_run(model, other_index),
        .selected = NO_ROW,
    };
    const size_t computed =
        MIN(explorer_run_computed(order.run), explorer_run_computed(order.against));
    const bool scheduled = model->at.phase >= PHASE_SCHEDULE && model->at.cycle <= computed;
    const bool executed = scheduled && model->at.phase >= PHASE_EXECUTE;
    const rect inside = draw_frame(model, area, index, executed);
    if (!scheduled)
        return;

    order.rows = allocate(model->record->count, sizeof *order.rows, NULL);
    if (!order.rows)
        return;
    put_in_order(model, &order);

    list->height = inside.h;
    const short_text legend = short_format(" ↑↓ move against run %zu ", other_index + 1);
    put_at_end(bottom_edge(inside), DIM, legend.text);
    draw_rows(model, inside, &order);
    free(order.rows);
}
