#include "tui/session.h"

#include <stdlib.h>

#include "base/system.h"
#include "explorer/moves.h"
#include "explorer/reload.h"
#include "outside/agent_output.h"
#include "outside/outside.h"
#include "tui/commands.h"
#include "tui/frame.h"
#include "tui/recorder.h"
#include "tui/screenshot.h"
#include "tui/session_documents.h"
#include "tui/session_events.h"
#include "tui/session_lessons.h"
#include "tui/session_state.h"

/* These are in seconds. Work yields to the keys after each slice, and its progress is drawn far
 * less often. Watched files are looked at once in each WATCH_INTERVAL. */
static const double WORK_SLICE = 0.002, PROGRESS_INTERVAL = 0.1, WATCH_INTERVAL = 0.25;

/* As a time to wait, this means that no tick is wanted. */
static const double NO_TICK = -1;

static void take_user_event(session *self, event happened) {
    session_deliver(self, happened);
    if (self->shown->request.kind == REQUEST_STEP)
        session_change_step(self);
    if (self->shown->request.kind == REQUEST_LESSON)
        session_start_lesson(self);
}

/* A plugin prints on our own standard output, where it would spoil the screen. */
static void catch_plugin_output(void) {
    if (outside_has_plugin())
        agent_output_catch_plugins();
}

/* Each key finishes its work before the next, and sees the screen that a user would have seen. */
static bool play_keys(session *self, const char *script, retecs_error *error) {
    app_finish_work(self->shown);
    while (*script && !app_is_over(self->shown)) {
        catch_plugin_output();
        event next;
        if (!event_parse(&script, &next, error))
            return FAIL_WITHIN(error, "--keys");

        draw_screen(self->shown);
        take_user_event(self, next);
        app_finish_work(self->shown);
    }
    return true;
}

bool session_is_over(const session *self) {
    return app_is_over(self->shown);
}

void session_event(session *self, event happened) {
    take_user_event(self, happened);
    self->stale = true;
}

void session_command(session *self, const char *text) {
    app *const shown = self->shown;
    app_close_dialog(shown);
    shown->model->welcoming = false;
    shown->model->message[0] = '\0';
    command_run(shown, text);
    model_sync(shown->model);

    /* This event does nothing itself, but any request of the command is carried out after it. */
    session_event(self, (event){.key = PRESS_RESIZE});
}

const app *session_app(const session *self) {
    return self->shown;
}

/* Handles one of the keys that were typed during a wait, which come before any others. Returns
 * false if there is none. */
static bool take_typed_ahead(session *self) {
    event next;
    if (!waiting_take_key(&self->wait, &next))
        return false;
    session_event(self, next);
    return true;
}

static bool needs_drawing(const session *self, watch_result files, bool working) {
    if (self->stale || self->wait.covered || files == WATCH_SAVED)
        return true;
    return working && seconds_now() - self->drawn_at >= PROGRESS_INTERVAL;
}

static void draw(session *self) {
    self->stale = false;
    self->wait.covered = false;
    draw_screen(self->shown);
    terminal_show();
    self->drawn_at = seconds_now();
}

static double next_play_time(const session *self) {
    return self->played_at + autoplay_interval(self->shown->model);
}

static double seconds_until_tick(const session *self, watch_result files, bool working) {
    if (working || self->wait.covered)
        return 0;

    const bool watching = files != WATCH_NOTHING;
    if (!self->shown->model->autoplaying)
        return watching ? WATCH_INTERVAL : NO_TICK;

    const double until_step = next_play_time(self) - seconds_now();
    if (watching && until_step >= WATCH_INTERVAL)
        return WATCH_INTERVAL;
    return MAX(until_step, 0);
}

double session_show(session *self) {
    for (;;) {
        catch_plugin_output();
        const watch_result files = watch_files(self->shown->model);
        const bool working = app_is_working(self->shown);
        if (needs_drawing(self, files, working))
            draw(self);

        const bool took_key = take_typed_ahead(self);
        if (session_is_over(self))
            return 0;
        if (!took_key)
            return seconds_until_tick(self, files, working);
    }
}

/* Returns true if the screen has changed by more than its progress. */
static bool work_a_slice(app *self) {
    const explorer_model *const model = self->model;
    const size_t cycle_before = model->at.cycle;
    const explorer_run *const run_before = model->shown_run;

    const double end = seconds_now() + WORK_SLICE;
    while (app_is_working(self) && seconds_now() < end)
        app_work(self);
    return !app_is_working(self) || model->at.cycle != cycle_before ||
           model->shown_run != run_before;
}

void session_tick(session *self) {
    explorer_model *const model = self->shown->model;
    if (model->autoplaying && seconds_now() >= next_play_time(self)) {
        self->played_at = seconds_now();
        play_step(model);
        self->stale = true;
    } else if (app_is_working(self->shown)) {
        const bool changed = work_a_slice(self->shown);
        if (changed)
            self->stale = true;
    }
}

/* Applies the options that can be refused without a terminal. */
static bool take_recording_and_view(session *self, const explorer_options *options,
                                    retecs_error *error) {
    app *const first = self->first;
    if (options->record) {
        self->recorder = recorder_new(options->record, first->document, error);
        if (!self->recorder)
            return false;
        first->recorder = self->recorder;
    }

    if (!options->view)
        return true;
    first->panes = (pane_focus){0};
    return name_find("view", options->view, view_name_at, &first->view, error);
}

static bool take_terminal(session *self, const terminal_options *options, retecs_error *error) {
    explorer_model *const model = self->first->model;
    if (!terminal_open(options, model->message, sizeof model->message, error))
        return false;
    self->has_terminal = true;

    agent_output_keep();
    catch_plugin_output();
    self->hook_before =
        wait_hook_set((wait_hook){.check = waiting_for_agent, .context = &self->wait});
    ink_use_theme(&self->first->theme, terminal_colours());
    return true;
}

/* Brings the prepared app to the view, the cycle and the lesson that the options ask for. */
static void go_to_start(session *self, const explorer_options *options) {
    app *const first = self->first;
    first->model->welcoming = options->welcomes;

    /* The view is set already, but a game's board may stand in its place. */
    if (options->view)
        app_show_view(first, first->view);
    if (options->cycle_given)
        model_go_to(first->model, first->model->at.cycle);

    if (options->taught) {
        /* The commands that the lesson types are not the user's to recall. */
        const recall_list typed = first->commands;
        session_set_step_up(self, (lesson_place){.lesson = options->taught, .step = 1});
        first->commands = typed;
    }
    app_ask_for_work(first);
}

static bool play_first_keys(session *self, const explorer_options *options, retecs_error *error) {
    /* With a screenshot, questions are asked as usual, so that it can show them. */
    self->first->unattended = !options->screenshot;

    /* A screenshot needs the work finished, even if there are no keys. */
    if (options->keys || options->screenshot) {
        const char *const script = options->keys ? options->keys : "";
        if (!play_keys(self, script, error))
            return false;
    }
    self->shown->unattended = false;
    return true;
}

static bool begin(session *self, const explorer_options *options, retecs_error *error) {
    if (!take_recording_and_view(self, options, error))
        return false;
    if (!take_terminal(self, &options->terminal, error))
        return false;
    if (!session_prepare_app(self, self->first, error))
        return false;

    go_to_start(self, options);
    return play_first_keys(self, options, error);
}

/* After a failure, what the agents have printed may hold the traceback. */
static void print_agent_output(void) {
    char *const printed = agent_output_kept();
    if (printed)
        fputs(printed, stderr);
    free(printed);
}

void session_close(session *self, bool ok) {
    if (self->has_terminal)
        wait_hook_set(self->hook_before);
    app_free(self->first);
    recorder_free(self->recorder);
    lesson_free(self->own_lesson);

    agent_output_release_plugins();
    if (self->has_terminal)
        terminal_close();
    if (!ok)
        print_agent_output();
    free(self);
}

session *session_open(document *opened, const explorer_options *options, retecs_error *error) {
    app *const first = app_of_document(opened, options->look, error);
    if (!first)
        return NULL;
    session *const self = allocate(1, sizeof *self, error);
    if (!self) {
        app_free(first);
        return NULL;
    }

    self->first = first;
    self->shown = first;
    self->wait.live = !options->terminal.headless;
    self->stale = true;
    if (!begin(self, options, error)) {
        session_close(self, false);
        return NULL;
    }
    return self;
}

/* With nothing to do, the wait has no limit and the process sleeps. */
static void wait_on_terminal(session *self) {
    while (!session_is_over(self)) {
        const double pause = session_show(self);
        if (session_is_over(self))
            return;

        event next;
        const wait_result woken = terminal_wait(pause, &next);
        if (woken == WAIT_CLOSED)
            return;
        if (woken == WAIT_EVENT) {
            session_event(self, next);
        } else {
            session_tick(self);
        }
    }
}

/* `screenshot` is the path to write the screen to, or NULL to take keys until the user quits. */
static bool run_to_end(session *self, const char *screenshot, retecs_error *error) {
    if (!screenshot)
        wait_on_terminal(self);

    /* A model that cannot go on has no record, and its message says why. */
    const explorer_model *const model = self->shown->model;
    if (!model->record)
        return FAIL(error, "%s", model->message);
    if (!screenshot)
        return true;

    draw_screen(self->shown);
    agent_output_release_plugins();
    return screenshot_write(screenshot, error);
}

bool explore(document *opened, const explorer_options *options, retecs_error *error) {
    session *const self = session_open(opened, options, error);
    if (!self)
        return false;

    const bool ok = run_to_end(self, options->screenshot, error);
    session_close(self, ok);
    return ok;
}
