/* One cycle as two runs ordered it, with each test's move between them. */
#include <stdlib.h>

#include "explorer/rows.h"
#include "tui/views/views.h"
#include "tui/widgets/widgets.h"

static void draw_entry(app *self, pen *at, const track *run, const track *against, size_t row) {
    const size_t history_row = self->history->start[self->at.cycle - 1] + row;
    const ledger_entry *const here = &run->ledger[history_row], *const there = &against->ledger[history_row];
    const fate_look verdict = look_of_fate(ledger_fate(self, run, history_row));
    app_on_click(self, (rect){at->area.x, at->area.y + at->y, at->area.w, 1}, click_row, row, 0);
    put_right(at, here->rank ? TEXT : DIM, 4, here->rank ? short_format("%u", here->rank).text : "–");
    put(at, ACCENT, row == self->row ? "▸" : " ");
    put_left(at,
             row == self->row ? SELECTED
             : here->rank     ? TEXT
                              : DIM,
             MIN(room_right(at) - 16, 40), app_row_name(self, row));
    put_left(at, verdict.style, 10,
             self->at.phase >= PHASE_EXECUTE ? short_format(" %s %s", verdict.glyph, verdict.word).text : "");
    const long move = (long)there->position - (long)here->position;
    put_right(at,
              move > 0   ? POSITIVE
              : move < 0 ? NEGATIVE
                         : DIM,
              6, move ? short_format("%s%ld", move > 0 ? "↑" : "↓", labs(move)).text : "=");
}

static void draw_schedule(app *self, rect area, size_t index, size_t other_index) {
    const track *const run = self->tracks[index], *const against = self->tracks[other_index];
    const bool known =
        self->at.phase >= PHASE_SCHEDULE && self->at.cycle <= MIN(track_computed(run), track_computed(against));
    const retecs_metrics *const metrics = &track_metrics(run)[self->at.cycle - 1];
    const rect inside = known && self->at.phase >= PHASE_EXECUTE
                            ? draw_box(area, "Run %zu: found %zu of %zu, NAPFD %.3f", index + 1, metrics->detected,
                                       metrics->failures, metrics->napfd)
                            : draw_box(area, "Run %zu", index + 1);
    uint32_t *order = known ? allocate(self->record->count, sizeof *order, NULL) : NULL;
    if (!order) return;
    const ledger_entry *const entries = run->ledger + self->history->start[self->at.cycle - 1];
    /* Both sides list the rows that the filter leaves; `order` holds each as its index plus one. */
    for (size_t i = 0; i < self->shown_count; i++) order[entries[self->shown[i]].position - 1] = self->shown[i] + 1;
    size_t count = 0, selected = NO_ROW, top = 0;
    for (size_t place = 0; place < self->record->count; place++) {
        if (!order[place]) continue;
        if (order[place] - 1 == self->row) selected = count;
        order[count++] = order[place] - 1;
    }
    self->page = inside.h;
    scroll_to(&top, self->test == NO_NAME ? NO_ROW : selected, count, inside.h);
    put_at_end(box_bottom(inside), DIM, short_format(" ↑↓ move against run %zu ", other_index + 1).text);
    pen at = pen_in(inside);
    for (size_t place = top; place < count && room_below(&at) > 0; place++, next_line(&at))
        draw_entry(self, &at, run, against, order[place]);
    free(order);
}

void draw_two_schedules(app *self, rect area) {
    draw_schedule(self, cut_left(&area, area.w / 2), self->at.other, self->at.run);
    draw_schedule(self, area, self->at.run, self->at.other);
}
