/* The selected test with another history, duration or recency, and the priority that it would get. */
#include "engine/what_if.h"

#include "agents/agents.h"
#include "tui/actions.h"
#include "tui/widgets/panes.h"
#include "tui/widgets/widgets.h"

static retecs_observation imagined_row(const app *self) {
    const what_if *const wish = &self->imagined;
    retecs_observation row = self->record->rows[self->row];
    if (wish->has_recency) imagine_recency(self->run, &row, wish->recency);
    if (wish->has_results) imagine_results(self->run, &row, wish->results);
    if (wish->has_duration) imagine_duration(self->run, &row, wish->duration);
    return row;
}

static void flip_slot(app *self, size_t slot) {
    if (self->row == NO_ROW) return;
    const retecs_observation row = imagined_row(self);
    self->imagined.results = state_results(&row, self->run->scene.settings->history) ^ UINT64_C(1) << slot;
    self->imagined.has_results = true;
    self->imagined.slot = slot;
}

void what_if_flip(app *self, int unused) {
    flip_slot(self, self->imagined.slot);
}

void what_if_move(app *self, int step) {
    const size_t history = self->run->scene.settings->history;
    self->imagined.slot = step_around(self->imagined.slot, step, history);
}

void what_if_duration(app *self, int step) {
    if (self->row == NO_ROW) return;
    const double now = imagined_row(self).duration;
    self->imagined.duration = step < 0  ? now / 2
                              : now > 0 ? MIN(now * 2, LONGEST_DURATION)
                                        : self->run->scale.longest / 64;
    self->imagined.has_duration = true;
}

void what_if_recency(app *self, int step) {
    if (self->row == NO_ROW) return;
    what_if *const wish = &self->imagined;
    const double wanted =
        (wish->has_recency ? wish->recency : recency_of(self->run, &self->record->rows[self->row])) + step * 0.25;
    wish->recency = CLAMP(wanted, 0, 1);
    wish->has_recency = true;
}

void what_if_reset(app *self, int unused) {
    self->imagined = (what_if){0};
}

static void draw_label(pen *at, const char *name, const char *keys) {
    next_line(at);
    put_left(at, KEY, 4, keys);
    put_left(at, DIM, 9, name);
}

static void draw_slots(app *self, pen *at, const retecs_past *past) {
    const size_t history = self->run->scene.settings->history, fit = (size_t)MAX(room_right(at) / 3, 1);
    const size_t first = self->imagined.slot < fit ? 0 : self->imagined.slot + 1 - fit;
    for (size_t slot = first; slot < MIN(history, first + fit); slot++) {
        const bool failed = past->results >> slot & 1, here = slot == self->imagined.slot;
        say(at,
            here     ? ACCENT
            : failed ? WARNING
                     : DIM,
            here ? "[%s]" : " %s ",
            slot >= past->runs ? "?"
            : failed           ? "✗"
                               : "·");
        app_on_click(self, just_written(at, 3), flip_slot, slot, 0);
    }
}

void draw_what_if(app *self, rect area) {
    const rect inside = draw_box(area, "What if");
    if (draw_absence(self, inside)) return;
    const what_if *const wish = &self->imagined;
    const retecs_record *const record = self->record;
    const retecs_observation row = imagined_row(self);
    pen at = {inside, 0, -1};
    draw_label(&at, "history", "x a");
    draw_slots(self, &at, &row.past);
    draw_label(&at, "duration", "d D");
    say(&at, wish->has_duration ? ACCENT : TEXT, "%s (dur %s)", format_time(self->history, row.duration).text,
        format_value(row.s_duration).text);
    draw_label(&at, "recency", "s S");
    put(&at, wish->has_recency ? ACCENT : TEXT, format_value(row.s_recency).text);
    next_line(&at);
    at.y += inside.h >= 7;
    if (!wish->has_results && !wish->has_duration && !wish->has_recency) {
        paragraph(&at, DIM,
                  "x flips the marked result, a moves the mark. Change anything to ask this cycle's agent again.");
        return;
    }
    const double priority =
        agent_ask(timeline_agent_before(self->current->timeline), &self->run->scene, &row, record->failed[self->row]);
    size_t higher = 0;
    for (size_t other = 0; other < record->count; other++)
        higher += other != self->row && record->policy[other] > priority;
    say(&at, TEXT, "policy %s → ", format_value(record->policy[self->row]).text);
    say(&at, ACCENT, "%s", format_value(priority).text);
    next_line(&at);
    if (self->run->scene.settings->agent->flags & RETECS_IGNORES_STATE)
        paragraph(&at, DIM, "This agent does not read the state. u undoes.");
    else
        paragraph(&at, DIM, "Without exploration it would be at position %zu of %zu. u undoes.", higher + 1,
                  record->count);
}
