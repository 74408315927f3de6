#include "tui/explorer.h"

#include <stdlib.h>
#include <string.h>

#include "explorer/work.h"
#include "tui/actions.h"
#include "tui/dialogs/dialogs.h"
#include "tui/screenshot.h"
#include "tui/views/views.h"

/* Work yields to the keys after a slice, and progress is drawn far less often. */
static const double WORK_SLICE = 0.002, PROGRESS_INTERVAL = 0.1, WATCH_INTERVAL = 0.25;
enum { DEFAULT_SPEED = 3 };

static void app_free(app *self) {
    if (self->current) work_cancel(self);
    for (size_t i = 0; i < self->track_count; i++) track_free(self->tracks[i]);
    free(self->shown);
    free(self->preview.rewards);
    free(self);
}

static bool start_runs(app *self, const workspace *start, retecs_error *error) {
    for (size_t i = 0; i < start->run_count; i++) {
        track *const run = track_new(&start->runs[i], self->source, error);
        if (!run) return false;
        self->tracks[self->track_count++] = run;
        run->wants_band = start->bands[i];
        do {
            if (!track_advance(run, error)) return false;
        } while (track_computed(run) < MIN(start->at.cycle, self->history->cycles));
    }
    return true;
}

static bool app_init(app *self, const explorer_options *options, retecs_error *error) {
    const workspace *const start = options->start;
    self->source = options->source;
    self->history = options->source->data->history;
    self->look = *options->look;
    self->speed = DEFAULT_SPEED;
    self->at = start->at;
    self->imagined = start->imagined;
    self->at.map_cycle = CLAMP(self->at.map_cycle, 1, self->history->cycles);
    self->test = start->test ? names_find(&self->history->names, start->test, strlen(start->test)) : NO_NAME;
    if (self->test >= self->history->tests) self->test = NO_NAME;
    if (start->search) snprintf(self->search, sizeof self->search, "%s", start->search);
    if (!RESIZE(self->shown, self->history->widest) || !RESIZE(self->preview.rewards, self->history->widest))
        return FAIL_MEMORY(error);
    if (!start_runs(self, start, error)) return false;
    app_sync(self);
    if (self->quit) return FAIL(error, "%s", self->message);
    if (self->test == NO_NAME && self->row != NO_ROW && (self->at.view == VIEW_TEST || self->at.view == VIEW_HISTORY))
        app_select_row(self, self->row);
    if (options->notice[0]) app_warn(self, "%s", options->notice);
    if (options->tour) tour_start(self);
    return true;
}

/* Each key finishes its work before the next, and sees the screen that a user would have seen. */
static bool play_keys(app *self, const char *script, retecs_error *error) {
    for (work_finish(self); *script && !self->quit; work_finish(self)) {
        event next;
        if (!event_parse(&script, &next, error)) return FAIL_WITHIN(error, "--keys");
        draw_screen(self);
        handle_event(self, next);
    }
    return true;
}

static double sooner(double timeout, double limit) {
    return timeout < 0 || limit < timeout ? MAX(limit, 0) : timeout;
}

/* With nothing to do, the wait has no limit and the process sleeps. */
static void interact(app *self) {
    double drawn = 0, played = 0;
    for (bool stale = true; !self->quit;) {
        const watch_result reward_file = work_watch_reward_file(self);
        const bool watching = reward_file != WATCH_NOTHING, working = work_pending(self);
        if (stale || reward_file == WATCH_SAVED || (working && seconds_now() - drawn >= PROGRESS_INTERVAL)) {
            draw_screen(self);
            terminal_show();
            drawn = seconds_now();
        }
        double timeout = working ? 0 : watching ? WATCH_INTERVAL : -1;
        if (self->playing) timeout = sooner(timeout, played + play_interval(self) - seconds_now());
        event next;
        const wait_result woken = terminal_wait(timeout, &next);
        if (woken == WAIT_CLOSED) return;
        stale = woken == WAIT_EVENT;
        if (stale) {
            handle_event(self, next);
        } else if (self->playing && seconds_now() >= played + play_interval(self)) {
            played = seconds_now();
            play_step(self);
            stale = true;
        } else if (working) {
            const size_t cycle = self->at.cycle;
            const track *const shown = self->current;
            for (const double end = seconds_now() + WORK_SLICE;
                 work_pending(self) && !self->quit && seconds_now() < end;)
                work_step(self);
            stale = !work_pending(self) || cycle != self->at.cycle || shown != self->current;
        }
    }
}

static bool run_session(app *self, const explorer_options *options, retecs_error *error) {
    canvas_use_theme(&self->look, terminal_colours());
    if ((options->keys || options->screenshot) && !play_keys(self, options->keys ? options->keys : "", error))
        return false;
    if (!options->screenshot) interact(self);
    if (!self->record) return FAIL(error, "%s", self->message);
    if (!options->screenshot) return true;
    draw_screen(self);
    return screenshot_write(options->screenshot, error);
}

bool explore(const explorer_options *options, retecs_error *error) {
    app *self = allocate(1, sizeof *self, error);
    if (!self) return false;
    const bool opened =
        app_init(self, options, error) && terminal_open(&options->terminal, self->message, sizeof self->message, error);
    const bool ok = opened && run_session(self, options, error);
    app_free(self);
    if (opened) terminal_close();
    return ok;
}
