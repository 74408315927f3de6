/* Moving through time and among the tests. */
#include <string.h>

#include "base/strings.h"
#include "explorer/rows.h"
#include "explorer/work.h"
#include "tui/actions.h"
#include "tui/dialogs/dialogs.h"

static const double CYCLES_A_SECOND[] = {0.5, 1, 2, 4, 8, 15, 30, 60};

void move_cycle(app *self, int amount) {
    app_go_to(self, (size_t)MAX((long)self->at.cycle + amount, 1));
}

void move_to_end(app *self, int direction) {
    app_go_to(self, direction < 0 ? 1 : self->history->cycles);
}

void move_phase(app *self, int direction) {
    position *const at = &self->at;
    const bool leaves = at->phase == (direction > 0 ? PHASE_LEARN : PHASE_OBSERVE);
    if (leaves && at->cycle == (direction > 0 ? self->history->cycles : 1)) return;
    at->phase = step_around(at->phase, direction, PHASE_COUNT);
    if (leaves) move_cycle(self, direction);
}

static void next_miss(app *self) {
    move_to_miss(self, 1);
}

void move_to_miss(app *self, int direction) {
    const retecs_metrics *const cycles = track_metrics(self->current);
    for (long cycle = (long)self->at.cycle + direction; cycle >= 1 && cycle <= (long)track_computed(self->current);
         cycle += direction) {
        if (cycles[cycle - 1].detected == cycles[cycle - 1].failures) continue;
        self->at.phase = MAX(self->at.phase, PHASE_EXECUTE);
        app_go_to(self, (size_t)cycle);
        for (size_t place = self->record->count; place-- > 0;)
            if (fate_of(self->record, self->record->order[place]) == FATE_MISSED)
                self->row = self->record->order[place];
        app_select_row(self, self->row);
        return;
    }
    if (direction < 0 || work_all_computed(self, next_miss))
        app_tell(self, "No %s cycle has a missed failure.", direction < 0 ? "earlier" : "later");
}

void move_selection(app *self, int amount) {
    if (!self->shown_count) return;
    const size_t place = rows_selected_place(self);
    const long wanted = place == NO_ROW ? (long)self->at.scroll : (long)place + amount;
    app_select_row(self, self->shown[CLAMP(wanted, 0, (long)self->shown_count - 1)]);
}

void move_page(app *self, int direction) {
    move_selection(self, direction * MAX(self->page - 1, 1));
}

void move_to_cutoff(app *self, int unused) {
    self->at.phase = MAX(self->at.phase, PHASE_SCHEDULE);
    self->at.sort = SORT_PRIORITY;
    self->at.reversed = false;
    self->at.filter = FILTER_ALL;
    const size_t place = MIN(self->record->metrics.cutoff, self->record->count - 1), above = (size_t)self->page / 2;
    self->at.scroll = place > above ? place - above : 0;
    app_select_row(self, self->record->order[place]);
}

/* A whole name is preferred, so that "boot" does not stop at "boot_cold". */
static bool find_in_table(app *self, int direction, bool from_next) {
    const size_t count = self->shown_count, selected = rows_selected_place(self),
                 start = selected == NO_ROW ? 0 : selected;
    for (int whole = !from_next; whole >= 0; whole--) {
        for (size_t step = from_next; step < count + from_next; step++) {
            const size_t row = self->shown[(start + (direction > 0 ? step : count - step)) % count];
            if (whole ? strcmp(app_row_name(self, row), self->search) != 0
                      : !contains_ignoring_case(app_row_name(self, row), self->search))
                continue;
            app_select_row(self, row);
            return true;
        }
    }
    return false;
}

static void find(app *self, int direction, bool from_next) {
    if (self->at.view != VIEW_HISTORY && find_in_table(self, direction, from_next)) return;
    if (!map_find(self, direction, from_next))
        app_warn(self, "No test matches '%s'.", self->search);
    else if (self->at.view != VIEW_HISTORY)
        app_tell(self, "%.200s is %s.", retecs_history_test_name(self->history, self->test),
                 self->row == NO_ROW ? "not in this cycle" : "hidden by the filter");
}

void move_to_match(app *self, int direction) {
    if (self->search[0])
        find(self, direction, true);
    else
        ask_search(self, 0);
}

static void accept_search(app *self, const char *text) {
    if (text[0]) snprintf(self->search, sizeof self->search, "%s", text);
    if (self->search[0]) find(self, 1, !text[0]);
}

void ask_search(app *self, int unused) {
    open_prompt(self, &(prompt){.label = "find", .accept = accept_search}, "");
}

static void accept_cycle(app *self, const char *text) {
    uint64_t cycle;
    if (unsigned_parse(text, &cycle) && cycle >= 1 && cycle <= self->history->cycles)
        app_go_to(self, (size_t)cycle);
    else if (strcmp(text, "q") == 0)
        self->quit = true;
    else if (text[0])
        app_warn(self, "There is no cycle '%.40s': they run from 1 to %zu.", text, self->history->cycles);
}

void ask_cycle(app *self, int unused) {
    open_prompt(self, &(prompt){.label = "go to cycle", .accept = accept_cycle}, "");
}

void toggle_play(app *self, int unused) {
    self->playing = !self->playing;
    self->playing_phases = self->at.phase != PHASE_LEARN;
    if (self->playing && self->at.cycle == self->history->cycles && !self->playing_phases) app_go_to(self, 1);
}

void change_speed(app *self, int step) {
    self->speed = (size_t)CLAMP((int)self->speed + step, 0, (int)COUNT_OF(CYCLES_A_SECOND) - 1);
    app_tell(self, "Playing speed: %g cycles a second.", CYCLES_A_SECOND[self->speed]);
}

/* A phase comes with a sentence, which takes longer to read than a table takes to see. */
double play_interval(const app *self) {
    return (self->playing_phases ? 8 : 1) / CYCLES_A_SECOND[self->speed];
}

void play_step(app *self) {
    (self->playing_phases ? move_phase : move_cycle)(self, 1);
    app_sync(self);
    const size_t last = self->current->stopped ? track_computed(self->current) : self->history->cycles;
    if (self->at.cycle == last && (!self->playing_phases || self->at.phase == PHASE_LEARN)) self->playing = false;
}
