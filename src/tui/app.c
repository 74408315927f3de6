#include "tui/app.h"

#include <stdarg.h>

#include "explorer/rows.h"

static const char *const phase_names[PHASE_COUNT] = {"observe", "prioritize", "schedule", "execute", "reward", "learn"};
static const char *const filter_names[FILTER_COUNT] = {"all", "failed", "missed", "scheduled", "new", "explored"};

DEFINE_NAME_LIST(phase_name_at, phase_names, )
DEFINE_NAME_LIST(filter_name_at, filter_names, )

size_t app_history_row(const app *self, uint32_t test, size_t index) {
    const retecs_history *const history = self->history;
    size_t found = NO_ROW;
    const size_t end = history->start[index + 1];
    for (size_t row = history->start[index], seen = 0;
         seen <= self->at.occurrence && (row = history_find_row(history, test, row, end)) < end; seen++)
        found = row++;
    return found;
}

static size_t find_selected_row(const app *self) {
    if (self->test == NO_NAME) return self->shown_count ? self->shown[0] : NO_ROW;
    const size_t index = self->record->cycle - 1, row = app_history_row(self, self->test, index);
    return row == NO_ROW ? NO_ROW : row - self->history->start[index];
}

void app_sync(app *self) {
    self->current = self->tracks[self->at.run];
    if (self->at.other == self->at.run || self->at.other >= self->track_count)
        self->at.other = self->at.run == 0 && self->track_count > 1;
    self->at.cycle = CLAMP(self->at.cycle, 1, track_computed(self->current));
    retecs_error error;
    self->run = timeline_cursor(self->current->timeline);
    self->record = retecs_timeline_seek(self->current->timeline, self->at.cycle, &error);
    if (!self->record) { /* a cycle that was computed once can fail again only for lack of memory */
        app_warn(self, "%s", error.message);
        self->quit = true;
        return;
    }
    rows_arrange(self);
    self->row = find_selected_row(self);
}

void app_go_to(app *self, size_t cycle) {
    cycle = CLAMP(cycle, 1, self->history->cycles);
    const bool ready = cycle <= track_computed(self->current) || self->current->stopped;
    self->work.wanted_cycle = ready ? 0 : cycle;
    self->work.paused &= ready;
    if (!ready) return;
    self->at.cycle = self->at.map_cycle = cycle;
    app_sync(self);
}

void app_select_test(app *self, uint32_t test) {
    if (test != app_selected_test(self)) self->imagined = (what_if){0};
    self->test = test;
    self->at.occurrence = 0;
    self->row = find_selected_row(self);
}

void app_select_row(app *self, size_t row) {
    app_select_test(self, self->record->rows[row].test);
    for (size_t earlier = 0; earlier < row; earlier++)
        self->at.occurrence += self->record->rows[earlier].test == self->test;
    self->row = row;
}

void app_show_view(app *self, size_t view) {
    if (view == self->at.view) return;
    /* Views about one test must not change their subject from cycle to cycle. */
    if ((view == VIEW_TEST || view == VIEW_HISTORY) && self->row != NO_ROW) app_select_row(self, self->row);
    self->previous_view = self->at.view;
    self->at.view = view;
    self->at.map_cycle = self->at.cycle;
}

void app_tell(app *self, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(self->message, sizeof self->message, format, arguments);
    va_end(arguments);
    self->message_is_error = false;
}

void app_warn(app *self, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(self->message, sizeof self->message, format, arguments);
    va_end(arguments);
    self->message_is_error = true;
}

void app_on_click(app *self, rect area, void (*click)(app *self, size_t value), size_t value, size_t span) {
    if (self->hit_count < MOST_HITS) self->hits[self->hit_count++] = (hit){area, click, value, span};
}

uint32_t app_selected_test(const app *self) {
    return self->test == NO_NAME && self->row != NO_ROW ? self->record->rows[self->row].test : self->test;
}

const char *app_row_name(const app *self, size_t row) {
    return retecs_history_test_name(self->history, self->record->rows[row].test);
}

const void *app_agent(const app *self) {
    return self->at.phase == PHASE_LEARN ? self->run->agent : timeline_agent_before(self->current->timeline);
}

size_t app_so_far(const app *self, size_t phase) {
    return self->at.cycle - (self->at.phase < phase);
}

size_t app_horizon(const app *self, size_t phase) {
    return self->at.phase == PHASE_LEARN ? track_computed(self->current) : app_so_far(self, phase);
}
