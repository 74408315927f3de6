#include "tui/widgets/folded_list.h"

#include <stdlib.h>

#include "explorer/folds.h"
#include "explorer/rows.h"
#include "tui/widgets/widgets.h"

enum { HEIGHT_FOR_LAST_FOLD = 16 };

static bool shows_same_list(const position *one, const position *other) {
    const bool same_rows =
        one->cycle == other->cycle && one->run == other->run && one->filter == other->filter;
    return same_rows && one->sort == other->sort && one->reversed == other->reversed;
}

/* A fold stays open only while the list is the same, and a test is picked. */
static void close_stale_fold(const explorer_model *model, viewport *port) {
    const bool was_drawn = port->drawn_at.cycle != 0;
    const bool has_changed = was_drawn && !shows_same_list(&model->at, &port->drawn_at);
    if (model->test == NO_NAME || has_changed)
        port->open_fold = 0;
    port->drawn_at = model->at;
}

bool folds_apply(const explorer_model *model) {
    return !model->at.flat && model->at.phase >= PHASE_EXECUTE;
}

/* The cut-off takes a line of its own, and pushes the rows below it down. */
static void scroll_to_selection(const listing *list, viewport *port) {
    size_t line_count = list->count;
    if (list->cutoff != NO_ROW)
        line_count++;
    size_t selected_line = list->selected;
    if (list->selected != NO_ROW && list->selected >= list->cutoff)
        selected_line++;
    scroll_to(&port->top, selected_line, line_count, port->height);
}

list_lines lines_in_sight(const explorer_model *model, const listing *list, viewport *port,
                          int height) {
    port->height = MAX(height, 1);
    close_stale_fold(model, port);
    if (folds_apply(model) && height >= LEAST_FOLDED_HEIGHT && list->interest) {
        port->top = 0;
        return fold_list(list, (size_t)height, &port->open_fold);
    }
    scroll_to_selection(list, port);
    return flat_list(list, (size_t)MAX(height, 0), port->top);
}

list_lines table_lines_in_sight(const explorer_model *model, size_t cutoff,
                                const double *new_rewards, viewport *port, int height) {
    double *const interest = interest_in_failures(model, new_rewards);
    const listing list = {
        .count = model->listed_count,
        .interest = interest,
        /* Whoever sorts by a column wants to see what comes first. */
        .head = rows_in_priority_order(&model->at) ? 1 : (size_t)MAX(height / 2, 1),
        .cutoff = cutoff,
        .selected = model_selected_place(model),
        /* Below a cut-off, it is plain that the list goes on. */
        .spares_last_fold = cutoff != NO_ROW && height < HEIGHT_FOR_LAST_FOLD,
    };
    const list_lines in_sight = lines_in_sight(model, &list, port, height);
    free(interest);
    return in_sight;
}

/* Writes how many rows have each status, in words or else in signs. Failures come first, so that a
 * narrow list never cuts them off. */
static void put_fold(pen *at, const size_t *counts, const char *remark, bool in_words) {
    static const row_status order[STATUS_COUNT] = {STATUS_FOUND, STATUS_MISSED, STATUS_PASSED,
                                                   STATUS_UNSCHEDULED};
    const char *separator = "… ";
    for (size_t i = 0; i < STATUS_COUNT; i++) {
        const row_status status = order[i];
        if (!counts[status])
            continue;
        const status_look label = look_of_status(status);
        const role style = status == STATUS_MISSED || status == STATUS_FOUND ? FOUND : DIM;

        put(at, DIM, separator);
        if (in_words) {
            say(at, style, "%zu %s", counts[status], label.word);
        } else {
            say(at, style, "%zu%s", counts[status], label.glyph);
        }
        separator = in_words ? ", " : " ";
    }
    put(at, ACCENT, remark);
    put(at, DIM, " …");
}

/* The first of the rows that fails, or else the first of all. */
static size_t row_to_open_at(const retecs_record *record, const uint32_t *rows, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (record->failed[rows[i]])
            return rows[i];
    }
    return rows[0];
}

void draw_fold(const explorer_model *model, pen *at, const explorer_run *run, const uint32_t *rows,
               size_t count, const char *remark) {
    const size_t cycle_start = model->history->start[model->at.cycle - 1];
    size_t counts[STATUS_COUNT] = {0};
    for (size_t i = 0; i < count; i++)
        counts[ledger_status(model, run, cycle_start + rows[i])]++;

    const rect line = {at->area.x, at->area.y + at->y, at->area.w, 1};
    on_click(line, click_row, row_to_open_at(model->record, rows, count), 0);

    /* A pen without an area draws nothing, but still moves. */
    pen trial = pen_in((rect){0});
    put_fold(&trial, counts, remark, true);
    const bool words_fit = trial.x <= room_right(at);
    put_fold(at, counts, remark, words_fit);
}

short_text note_beyond(const list_lines *in_sight) {
    if (!in_sight->beyond)
        return (short_text){""};
    return short_format(" ↓ %zu more ", in_sight->beyond);
}
