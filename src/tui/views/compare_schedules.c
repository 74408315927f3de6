#include "tui/views/compare_schedules.h"

#include <stdlib.h>

#include "explorer/interest.h"
#include "tui/viewport.h"
#include "tui/widgets/folded_list.h"
#include "tui/widgets/test_name.h"
#include "tui/widgets/widgets.h"

static void draw_entry(const explorer_model *model, pen *at, const track *run, const track *against, size_t row) {
    const size_t history_row = model->history->start[model->at.cycle - 1] + row;
    const ledger_entry *const here = &run->ledger[history_row], *const there = &against->ledger[history_row];
    const fate_look verdict = look_of_fate(ledger_fate(model, run, history_row));
    on_click((rect){at->area.x, at->area.y + at->y, at->area.w, 1}, click_row, row, 0);
    put_right(at, here->rank ? TEXT : DIM, 4, here->rank ? short_format("%u", here->rank).text : "–");
    put(at, ACCENT, row == model->row ? "▸" : " ");
    put_row_name(at,
                 row == model->row ? SELECTED
                 : here->rank      ? TEXT
                                   : DIM,
                 MIN(room_right(at) - 16, MAX(widest_test_name(model), 24)), model, row);
    put_left(at, verdict.style, 10,
             model->at.phase >= PHASE_EXECUTE ? short_format(" %s %s", verdict.glyph, verdict.word).text : "");
    const long move = (long)there->position - (long)here->position;
    put_right(at,
              move > 0   ? POSITIVE
              : move < 0 ? NEGATIVE
                         : DIM,
              6, move ? short_format("%s%ld", move > 0 ? "↑" : "↓", labs(move)).text : "=");
}

/* Each side has an order of its own, so it keeps no place in the list that the views share. */
static void draw_entries(const explorer_model *model, rect inside, const track *run, const track *against,
                         const uint32_t *rows, listing list) {
    double *const interest = interest_in_moves(model, rows, list.count, run, against);
    list.interest = interest;
    const list_lines in_sight = lines_in_sight(model, &list, &(viewport){0}, inside.h);
    pen at = pen_in(inside);
    for (size_t i = 0; i < in_sight.count; i++, next_line(&at)) {
        const list_line line = in_sight.lines[i];
        if (line.kind == LINE_ROW) {
            draw_entry(model, &at, run, against, rows[line.first]);
        } else {
            at.x = inside.w >= 50 ? 5 : 1;
            draw_fold(model, &at, run, rows + line.first, line.count, "");
        }
    }
    pen edge = box_bottom(inside);
    put(&edge, DIM, note_beyond(&in_sight).text);
    free(in_sight.lines);
    free(interest);
}

static void draw_schedule(const explorer_model *model, viewport *list, rect area, size_t index, size_t other_index) {
    const track *const run = model_track(model, index), *const against = model_track(model, other_index);
    const bool known =
        model->at.phase >= PHASE_SCHEDULE && model->at.cycle <= MIN(track_computed(run), track_computed(against));
    const retecs_metrics *const metrics = &track_metrics(run)[model->at.cycle - 1];
    const rect inside = known && model->at.phase >= PHASE_EXECUTE
                            ? draw_box(area, "Run %zu: found %zu of %zu, NAPFD %.3f", index + 1, metrics->detected,
                                       metrics->failures, metrics->napfd)
                            : draw_box(area, "Run %zu", index + 1);
    uint32_t *order = known ? allocate(model->record->count, sizeof *order, NULL) : NULL;
    if (!order) return;
    const ledger_entry *const entries = run->ledger + model->history->start[model->at.cycle - 1];
    /* Both sides list the rows that the filter leaves; `order` holds each as its index plus one. */
    for (size_t i = 0; i < model->shown_count; i++) order[entries[model->shown[i]].position - 1] = model->shown[i] + 1;
    size_t count = 0, selected = NO_ROW;
    for (size_t place = 0; place < model->record->count; place++) {
        if (!order[place]) continue;
        if (order[place] - 1 == model->row) selected = count;
        order[count++] = order[place] - 1;
    }
    list->height = inside.h;
    put_at_end(box_bottom(inside), DIM, short_format(" ↑↓ move against run %zu ", other_index + 1).text);
    draw_entries(model, inside, run, against, order,
                 (listing){.count = count, .cutoff = NO_ROW, .selected = model->test == NO_NAME ? NO_ROW : selected});
    free(order);
}

void draw_two_schedules(const explorer_model *model, viewport *list, rect area) {
    draw_schedule(model, list, cut_left(&area, area.w / 2), model->at.other, model->at.run);
    draw_schedule(model, list, area, model->at.run, model->at.other);
}
