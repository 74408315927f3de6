#include "tui/explorer.h"

#include <stdlib.h>
#include <string.h>

#include "explorer/moves.h"
#include "explorer/work.h"
#include "tui/actions.h"
#include "tui/dialogs/tour.h"
#include "tui/frame.h"
#include "tui/screenshot.h"

/* Work yields to the keys after a slice, and progress is drawn far less often. */
static const double WORK_SLICE = 0.002, PROGRESS_INTERVAL = 0.1, WATCH_INTERVAL = 0.25;

static bool start(app *self, const explorer_options *options, retecs_error *error) {
    self->look = *options->look;
    if (!app_restore(self, options->start->position, error)) return FAIL_WITHIN(error, "%s", options->workspace_path);
    if (options->view && !name_find("view", options->view, view_name_at, &self->view, error)) return false;
    explorer_model *const model = self->model = model_new(options->source, &options->start->start, error);
    if (!model) return false;
    if (options->cycle_given) model_go_to(model, model->at.cycle);
    if (model->test == NO_NAME && views[self->view]->keeps_test) model_pin_selection(model);
    if (options->notice[0]) model_warn(model, "%s", options->notice);
    if (options->tour) tour_start(self);
    return true;
}

/* A screenshot that the event asks for shows the screen after it, without the prompt. */
static void take_event(app *self, event happened) {
    handle_event(self, happened);
    if (!self->screenshot[0] || app_is_over(self)) return;
    retecs_error error;
    draw_screen(self);
    if (screenshot_write(self->screenshot, &error))
        model_tell(self->model, "Wrote %s", self->screenshot);
    else
        model_warn(self->model, "%s", error.message);
    self->screenshot[0] = '\0';
}

static bool is_working(const app *self) {
    return !app_is_over(self) && work_pending(self->model);
}

static void finish_work(app *self) {
    while (is_working(self)) app_work(self);
}

/* Each key finishes its work before the next, and sees the screen that a user would have seen. */
static bool play_keys(app *self, const char *script, retecs_error *error) {
    for (finish_work(self); *script && !app_is_over(self); finish_work(self)) {
        event next;
        if (!event_parse(&script, &next, error)) return FAIL_WITHIN(error, "--keys");
        draw_screen(self);
        take_event(self, next);
    }
    return true;
}

/* True if the screen has changed by more than its progress. */
static bool work_a_slice(app *self) {
    const size_t cycle = self->model->at.cycle;
    const track *const shown = self->model->current;
    for (const double end = seconds_now() + WORK_SLICE; is_working(self) && seconds_now() < end;) app_work(self);
    return !is_working(self) || cycle != self->model->at.cycle || shown != self->model->current;
}

static double sooner(double timeout, double limit) {
    return timeout < 0 || limit < timeout ? MAX(limit, 0) : timeout;
}

/* With nothing to do, the wait has no limit and the process sleeps. */
static void interact(app *self) {
    explorer_model *const model = self->model;
    double drawn = 0, played = 0;
    for (bool stale = true; !app_is_over(self);) {
        const watch_result reward_file = work_watch_reward_file(model);
        const bool watching = reward_file != WATCH_NOTHING, working = is_working(self);
        if (stale || reward_file == WATCH_SAVED || (working && seconds_now() - drawn >= PROGRESS_INTERVAL)) {
            draw_screen(self);
            terminal_show();
            drawn = seconds_now();
        }
        double timeout = working ? 0 : watching ? WATCH_INTERVAL : -1;
        if (model->playing) timeout = sooner(timeout, played + play_interval(model) - seconds_now());
        event next;
        const wait_result woken = terminal_wait(timeout, &next);
        if (woken == WAIT_CLOSED) return;
        stale = woken == WAIT_EVENT;
        if (stale) {
            take_event(self, next);
        } else if (model->playing && seconds_now() >= played + play_interval(model)) {
            played = seconds_now();
            play_step(model);
            stale = true;
        } else if (working) {
            stale = work_a_slice(self);
        }
    }
}

static bool run_session(app *self, const explorer_options *options, retecs_error *error) {
    canvas_use_theme(&self->look, terminal_colours());
    if ((options->keys || options->screenshot) && !play_keys(self, options->keys ? options->keys : "", error))
        return false;
    if (!options->screenshot) interact(self);
    if (!self->model->record) return FAIL(error, "%s", self->model->message);
    if (!options->screenshot) return true;
    draw_screen(self);
    return screenshot_write(options->screenshot, error);
}

bool explore(const explorer_options *options, retecs_error *error) {
    app *self = app_new(error);
    if (!self) return false;
    const bool opened = start(self, options, error) &&
                        terminal_open(&options->terminal, self->model->message, sizeof self->model->message, error);
    const bool ok = opened && run_session(self, options, error);
    app_free(self);
    if (opened) terminal_close();
    return ok;
}
