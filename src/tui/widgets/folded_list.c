#include "tui/widgets/folded_list.h"

#include <stdlib.h>

#include "explorer/folds.h"
#include "explorer/rows.h"
#include "tui/widgets/widgets.h"

enum { HEIGHT_FOR_LAST_FOLD = 16 };

/* A fold stays open only while the list is the same, and a test is picked. */
static void close_stale_fold(const explorer_model *model, viewport *port) {
    const position *const now = &model->at;
    const position *const then = &port->drawn_at;
    const bool same = now->cycle == then->cycle && now->run == then->run &&
                      now->filter == then->filter && now->sort == then->sort &&
                      now->reversed == then->reversed;
    if (model->test == NO_NAME || (then->cycle && !same))
        port->opened = 0;
    port->drawn_at = *now;
}

bool folds_apply(const explorer_model *model) {
    return !model->at.flat && model->at.phase >= PHASE_EXECUTE;
}

list_lines lines_in_sight(const explorer_model *model, const listing *list, viewport *port,
                          int height) {
    port->height = MAX(height, 1);
    close_stale_fold(model, port);
    if (folds_apply(model) && height >= LEAST_FOLDED_HEIGHT && list->interest) {
        port->top = 0;
        return fold_list(list, (size_t)height, &port->opened);
    }
    scroll_to(&port->top,
              list->selected == NO_ROW ? NO_ROW : list->selected + (list->selected >= list->cutoff),
              list->count + (list->cutoff != NO_ROW), port->height);
    return flat_list(list, (size_t)MAX(height, 0), port->top);
}

list_lines table_lines_in_sight(const explorer_model *model, size_t cutoff,
                                const double *new_rewards, viewport *port, int height) {
    double *const interest = interest_in_failures(model, new_rewards);
    /* Whoever sorts by a column wants to see what comes first. */
    const size_t head = rows_in_priority_order(&model->at) ? 1 : (size_t)MAX(height / 2, 1);
    /* Below a cut-off, it is plain that the list goes on. */
    const listing list = {model->shown_count,
                          interest,
                          head,
                          cutoff,
                          model_selected_place(model),
                          .spares_last_fold = cutoff != NO_ROW && height < HEIGHT_FOR_LAST_FOLD};
    const list_lines in_sight = lines_in_sight(model, &list, port, height);
    free(interest);
    return in_sight;
}

/* In words, or else in signs. Failures come first, so that a narrow list never cuts them off. */
static void put_fold(pen *at, const size_t *statuses, const char *remark, bool in_words) {
    static const row_status order[STATUS_COUNT] = {STATUS_FOUND, STATUS_MISSED, STATUS_PASSED,
                                                   STATUS_UNSCHEDULED};
    const char *before = "… ";
    for (size_t i = 0; i < STATUS_COUNT; i++) {
        if (!statuses[order[i]])
            continue;
        const status_look shown = look_of_status(order[i]);
        put(at, DIM, before);
        say(at, order[i] == STATUS_MISSED || order[i] == STATUS_FOUND ? FOUND : DIM, "%zu%s%s",
            statuses[order[i]], in_words ? " " : "", in_words ? shown.word : shown.glyph);
        before = in_words ? ", " : " ";
    }
    put(at, ACCENT, remark);
    put(at, DIM, " …");
}

void draw_fold(const explorer_model *model, pen *at, const explorer_run *run, const uint32_t *rows,
               size_t count, const char *remark) {
    size_t statuses[STATUS_COUNT] = {0};
    size_t target = rows[0];
    for (size_t i = count; i-- > 0;) {
        statuses[ledger_status(model, run, model->history->start[model->at.cycle - 1] + rows[i])]++;
        if (model->record->failed[rows[i]])
            target = rows[i];
    }
    on_click((rect){at->area.x, at->area.y + at->y, at->area.w, 1}, click_row, target, 0);
    pen measure = pen_in((rect){0});
    put_fold(&measure, statuses, remark, true);
    put_fold(at, statuses, remark, measure.x <= room_right(at));
}

short_text note_beyond(const list_lines *in_sight) {
    return in_sight->beyond ? short_format(" ↓ %zu more ", in_sight->beyond) : (short_text){""};
}
