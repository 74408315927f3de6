#include "tui/session.h"

#include <stdlib.h>
#include <string.h>

#include "base/abridge.h"
#include "base/system.h"
#include "explorer/diagnosing.h"
#include "explorer/moves.h"
#include "explorer/reload.h"
#include "explorer/search.h"
#include "explorer/work.h"
#include "outside/agent_output.h"
#include "outside/outside.h"
#include "report/picture.h"
#include "tui/actions.h"
#include "tui/app.h"
#include "tui/commands.h"
#include "tui/dialogs/confirm.h"
#include "tui/dialogs/tour.h"
#include "tui/export.h"
#include "tui/frame.h"
#include "tui/recorder.h"
#include "tui/screenshot.h"
#include "tui/views/sweep.h"
#include "tui/waiting.h"
#include "tui/widgets/widgets.h"

/* Work yields to the keys after a slice, and progress is drawn far less often. */
static const double WORK_SLICE = 0.002, PROGRESS_INTERVAL = 0.1, WATCH_INTERVAL = 0.25;

struct session {
    app *shown; /* it changes when a file is opened, or that is undone */
    waiting wait;
    app *first; /* it owns the later ones */
    recorder *recording;
    lesson *own_lesson; /* one that was started from within */
    wait_hook hook_before;
    bool has_terminal;
    bool stale;           /* the screen must be drawn */
    double drawn, played; /* when that last happened */
};

/* It takes over the document. The model is not yet prepared. */
static app *app_of(document *opened, const theme *colours, retecs_error *error) {
    app *self = app_new(error);
    if (!self) {
        document_free(opened);
        return NULL;
    }
    self->opened = opened;
    self->look = *colours;
    if (opened->shows_sweep)
        self->view = SWEEP_TAB;
    if (app_restore(self, opened->start->position, error) ||
        FAIL_WITHIN(error, "%s", opened->workspace_path))
        self->model = model_new(&opened->input, &opened->start->start, error);
    if (self->model)
        return self;
    app_free(self);
    return NULL;
}

static bool prepare(app *self, waiting *wait, retecs_error *error) {
    explorer_model *const model = self->model;
    if (!waiting_for_model(wait, model, error))
        return false;
    if (model->test == NO_NAME && views[self->view]->keeps_test)
        model_pin_selection(model);
    if (views[self->view]->lists_all_tests)
        select_worst_unless_picked(model);
    if (self->opened->notice[0] && !model->message[0])
        model_warn(model, "%s", self->opened->notice);
    return true;
}

/* The theme and the earlier commands are the user's, not the document's. */
static void switch_to(session *self, app *next, const char *verb) {
    const app *const left = self->shown;
    left->model->playing = false;
    diagnosing_cancel(left->model);
    next->look = left->look;
    next->commands = left->commands;
    next->unattended = left->unattended;
    next->tour = left->tour;
    self->shown = next;
    if (!next->model->message[0]) {
        model_tell(next->model, "%s %.100s; u or :undo goes back, U or :redo forth.", verb,
                   next->model->input->data->name);
    }
}

/* It takes over the document, which is NULL after an error. */
static bool go_on_to(session *self, document *opened, retecs_error *error) {
    app *const left = self->shown;
    app *const next = opened ? app_of(opened, &left->look, error) : NULL;
    if (!next || !prepare(next, &self->wait, error)) {
        model_warn(left->model, "%s", error->message);
        app_free(next);
        return false;
    }
    app_free(left->later);
    change_log_cut(&left->model->log, left->model->log.done);
    left->later = next;
    left->recorded_before_later = left->model->log.recorded;
    next->earlier = left;
    switch_to(self, next, "Opened");
    return true;
}

static void open_cell(session *self) {
    const app *const left = self->shown;
    const size_t *const jobs = left->request.jobs;
    retecs_error error;
    document *const opened =
        document_of_cells(left->model->grid, jobs, jobs[0] == jobs[1] ? 1 : 2, &error);
    if (opened)
        opened->start->start.at.cycle = opened->input.data->history->cycles;
    if (go_on_to(self, opened, &error))
        sweep_cell_opened(self->shown, left);
}

static void open_file(session *self, const char *path, bool trusted) {
    app *const left = self->shown;
    const explorer_model *const model = left->model;
    retecs_error error;
    waiting_for_file(&self->wait, path);
    consent wanted;
    consent_begin();
    document *const opened =
        document_open(path, recipe_at(&model->current->recipe, model->at.cycle), &error);
    if (opened ? !trusted && consent_needed_to_load(opened, &wanted)
               : consent_needed_to_run(path, &wanted)) {
        document_free(opened);
        ask_for_consent(left, &wanted, path);
        return;
    }
    go_on_to(self, opened, &error);
}

/* It shows the screen after the event, without the prompt. */
static void write_screenshot(app *self, const char *path) {
    retecs_error error;
    draw_screen(self);
    if (screenshot_write(path, &error)) {
        model_tell(self->model, "Wrote %s", path);
    } else {
        model_warn(self->model, "%s", error.message);
    }
}

/* A pane that is no chart or map is written as it looks, without numbers. */
static void write_focused_pane(app *self, const char *path) {
    retecs_error error;
    if (!self->panes.focused) {
        model_warn(self->model, "Nothing was written: this screen has no chart with values. W "
                                "picks any pane to write.");
    } else if (screenshot_write_part(path, self->panes.area, &error)) {
        model_tell(self->model, "Wrote a picture of the pane to %s", path);
    } else {
        model_warn(self->model, "%s", error.message);
    }
}

/* Draws the screen twice, as export.h describes. False if it has nothing to offer. */
static bool export_from_screen(app *self, export_job *job) {
    export_begin();
    draw_screen(self);
    if (!export_choose(job))
        return false;
    draw_screen(self);
    export_end();
    return true;
}

/* A small screen may have no room for the view's chart. */
static bool export_unseen_chart(app *self, export_job *job) {
    const pane_focus before = self->panes;
    if (before.focused || !before.first_chart)
        return false;
    self->panes.focused = before.first_chart;
    const bool offered = export_from_screen(self, job);
    self->panes = before;
    return offered;
}

static void write_figure(app *self, const char *path) {
    const explorer_model *const model = self->model;
    const uint32_t test = model_selected_test(model);
    char title[400] = "";
    text_append(title, sizeof title, "%s", model->input->data->name);
    if (strcmp(views[self->view]->name, "test") == 0 && test != NO_NAME) {
        text_append(title, sizeof title, ", test %s",
                    name_in_sentence(&model->history->names, test).text);
    }
    retecs_error error = {0};
    export_job job = {path, title, &error, false};
    if (!export_from_screen(self, &job) && !export_unseen_chart(self, &job)) {
        write_focused_pane(self, path);
        return;
    }
    if (job.written) {
        model_tell(self->model, "Wrote %s, and its numbers to %.*s.csv", path,
                   (int)(picture_ending(path) - path), path);
    } else {
        model_warn(self->model, "%s", error.message);
    }
}

static void take_event(session *self, event happened) {
    app *const shown = self->shown;
    shown->model->welcoming &= happened.key == PRESS_RESIZE;
    if (shown->recording)
        recorder_note(shown->recording, shown, happened);
    handle_event(shown, happened);
    switch (app_is_over(shown) ? REQUEST_NONE : shown->request.kind) {
    case REQUEST_SCREENSHOT:
        write_screenshot(shown, shown->request.path);
        break;
    case REQUEST_FIGURE:
        write_figure(shown, shown->request.path);
        break;
    case REQUEST_OPEN:
        open_file(self, shown->request.path, false);
        break;
    case REQUEST_OPEN_TRUSTED:
        open_file(self, shown->request.path, true);
        break;
    case REQUEST_CELL:
        open_cell(self);
        break;
    case REQUEST_EARLIER:
        switch_to(self, shown->earlier, "Back in");
        break;
    case REQUEST_LATER:
        switch_to(self, shown->later, "Again in");
        break;
    case REQUEST_STEP:
    case REQUEST_LESSON:
        return; /* take_user_event sees to it */
    default:
        break;
    }
    shown->request.kind = REQUEST_NONE;
    app_ask_for_work(self->shown);
}

static bool is_working(const app *self) {
    return !app_is_over(self) && work_pending(self->model);
}

static void finish_work(app *self) {
    while (is_working(self))
        app_work(self);
}

/* A dialog must not outlast the keys: the user's next Enter would accept what the lesson typed into
 * it. */
static void play_step_keys(session *self, const char *keys, char *problem, size_t size) {
    app *const shown = self->shown;
    event next;
    while (!app_is_over(shown) && *keys && event_parse(&keys, &next, NULL)) {
        draw_screen(shown);
        take_event(self, next);
        finish_work(shown);
        if (!problem[0] && shown->model->message_is_error)
            text_append(problem, size, "%s", shown->model->message);
    }
    for (int tries = 0; tries < 3 && shown->open && !app_is_over(shown); tries++)
        take_event(self, (event){.key = PRESS_ESCAPE});
    app_close_dialog(shown);
    finish_work(shown);
    shown->quit = shown->model->playing = false;
}

static void set_step_up(session *self, tour_place place) {
    app *const shown = self->shown;
    const lesson_step *const last = &place.taught->steps[place.step - 1];
    const lesson_step *step = last;
    while (step->continues)
        step--;
    char problem[sizeof shown->model->message] = "";
    shown->by_lesson = true;
    outside_refuse(true);
    finish_work(shown);
    if (!app_is_over(shown))
        tour_take_position(shown, step);
    app_ask_for_work(shown);
    finish_work(shown);
    for (; step <= last; step++) {
        problem[0] = '\0';
        play_step_keys(self, step->keys, problem, sizeof problem);
    }
    outside_refuse(false);
    shown->by_lesson = false;
    shown->tour = place;
    if (app_is_over(shown))
        return;
    if (last->keys[0] || place.step > 1)
        shown->model->message[0] = '\0';
    if (problem[0])
        model_warn(shown->model, "Step %zu: %s", place.step, problem);
}

/* A step starts from a new app on the lesson's document, so nothing that the user did can show in
 * it. */
static bool go_to_step(session *self, document *opened, tour_place place) {
    app *const left = self->shown;
    retecs_error error;
    left->request.kind = REQUEST_NONE;
    app *const next = app_new(&error);
    if (next) {
        next->opened = opened;
        next->look = left->look;
        next->unattended = left->unattended;
        next->model = model_new(&opened->input, &opened->start->start, &error);
    }
    if (!next || !next->model || !prepare(next, &self->wait, &error)) {
        model_warn(left->model, "%s", error.message);
        if (next)
            next->opened = NULL;
        app_free(next);
        return false;
    }
    const recall_list typed = left->commands;
    if (self->first->opened == opened)
        self->first->opened = NULL;
    app_free(self->first);
    self->first = self->shown = next;
    set_step_up(self, place);
    next->commands = typed;
    return true;
}

static void start_lesson(session *self) {
    app *const left = self->shown;
    retecs_error error;
    left->request.kind = REQUEST_NONE;
    lesson *const taught = lesson_open(left->request.path, &error);
    document *const opened = taught ? lesson_document(taught, &error) : NULL;
    if (!opened)
        model_warn(left->model, "%s", error.message);
    const bool started = opened && go_to_step(self, opened, (tour_place){taught, 1, false});
    lesson_free(started ? self->own_lesson : taught);
    if (started) {
        self->own_lesson = taught;
    } else {
        document_free(opened);
    }
}

static void take_user_event(session *self, event happened) {
    take_event(self, happened);
    if (self->shown->request.kind == REQUEST_STEP)
        go_to_step(self, self->first->opened, self->shown->tour);
    if (self->shown->request.kind == REQUEST_LESSON)
        start_lesson(self);
}

/* Each key finishes its work before the next, and sees the screen that a user would have seen. */
static bool play_keys(session *self, const char *script, retecs_error *error) {
    for (finish_work(self->shown); *script && !app_is_over(self->shown); finish_work(self->shown)) {
        event next;
        if (outside_has_plugin())
            agent_output_catch_own();
        if (!event_parse(&script, &next, error))
            return FAIL_WITHIN(error, "--keys");
        draw_screen(self->shown);
        take_user_event(self, next);
    }
    return true;
}

/* True if the screen has changed by more than its progress. */
static bool work_a_slice(app *self) {
    const size_t cycle = self->model->at.cycle;
    const explorer_run *const shown = self->model->current;
    for (const double end = seconds_now() + WORK_SLICE; is_working(self) && seconds_now() < end;)
        app_work(self);
    return !is_working(self) || cycle != self->model->at.cycle || shown != self->model->current;
}

static double sooner(double timeout, double limit) {
    return timeout < 0 || limit < timeout ? MAX(limit, 0) : timeout;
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
    session_event(self, (event){.key = PRESS_RESIZE}); /* it does what the command has left to do */
}

const app *session_app(const session *self) {
    return self->shown;
}

/* Keys that were typed during a wait come before any others. */
static bool take_typed_ahead(session *self) {
    event next;
    if (!waiting_take_key(&self->wait, &next))
        return false;
    session_event(self, next);
    return true;
}

double session_show(session *self) {
    for (;;) {
        app *const shown = self->shown;
        if (outside_has_plugin())
            agent_output_catch_own();
        const watch_result files = watch_files(shown->model);
        const bool working = is_working(shown);
        if (self->stale || self->wait.covered || files == WATCH_SAVED ||
            (working && seconds_now() - self->drawn >= PROGRESS_INTERVAL)) {
            self->stale = self->wait.covered = false;
            draw_screen(shown);
            terminal_show();
            self->drawn = seconds_now();
        }
        if (take_typed_ahead(self) && !session_is_over(self))
            continue;
        if (session_is_over(self))
            return 0;
        const double pause = working || self->wait.covered ? 0
                             : files != WATCH_NOTHING      ? WATCH_INTERVAL
                                                           : -1;
        return shown->model->playing
                   ? sooner(pause, self->played + play_interval(shown->model) - seconds_now())
                   : pause;
    }
}

void session_tick(session *self) {
    explorer_model *const model = self->shown->model;
    if (model->playing && seconds_now() >= self->played + play_interval(model)) {
        self->played = seconds_now();
        play_step(model);
        self->stale = true;
    } else if (is_working(self->shown)) {
        self->stale |= work_a_slice(self->shown);
    }
}

static bool begin(session *self, const explorer_options *options, retecs_error *error) {
    app *const first = self->shown;
    ink_use_theme(&first->look, terminal_colours());
    if (!prepare(first, &self->wait, error))
        return false;
    first->model->welcoming = options->welcomes;
    if (options->view)
        app_show_view(first, first->view); /* in place of a game's board */
    if (options->cycle_given)
        model_go_to(first->model, first->model->at.cycle);
    if (options->taught) {
        const recall_list typed = first->commands;
        set_step_up(self, (tour_place){options->taught, 1, false});
        first->commands = typed;
    }
    app_ask_for_work(first);
    first->unattended = !options->screenshot;
    if ((options->keys || options->screenshot) &&
        !play_keys(self, options->keys ? options->keys : "", error))
        return false;
    self->shown->unattended = false;
    return true;
}

void session_close(session *self, bool ok) {
    if (self->has_terminal)
        wait_hook_set(self->hook_before);
    app_free(self->first);
    recorder_free(self->recording);
    lesson_free(self->own_lesson);
    agent_output_release_own();
    if (self->has_terminal)
        terminal_close();
    char *const printed = ok ? NULL : agent_output_kept();
    if (printed)
        fputs(printed, stderr); /* it may hold the traceback */
    free(printed);
    free(self);
}

session *session_open(document *opened, const explorer_options *options, retecs_error *error) {
    app *const first = app_of(opened, options->look, error);
    session *const self = first ? allocate(1, sizeof *self, error) : NULL;
    if (!self) {
        app_free(first);
        return NULL;
    }
    self->shown = self->first = first;
    self->wait.live = !options->terminal.headless;
    self->stale = true;
    if (options->record)
        first->recording = self->recording = recorder_new(options->record, opened, error);
    if (options->view)
        first->panes = (pane_focus){0};
    self->has_terminal =
        (!options->record || self->recording) &&
        (!options->view || name_find("view", options->view, view_name_at, &first->view, error)) &&
        terminal_open(&options->terminal, first->model->message, sizeof first->model->message,
                      error);
    if (self->has_terminal) {
        agent_output_keep();
        if (outside_has_plugin())
            agent_output_catch_own();
        self->hook_before = wait_hook_set((wait_hook){waiting_for_agent, &self->wait});
        if (begin(self, options, error))
            return self;
    }
    session_close(self, false);
    return NULL;
}

/* With nothing to do, the wait has no limit and the process sleeps. */
static void wait_on_terminal(session *self) {
    while (!session_is_over(self)) {
        event next;
        const double pause = session_show(self);
        const wait_result woken = session_is_over(self) ? WAIT_CLOSED : terminal_wait(pause, &next);
        if (woken == WAIT_CLOSED)
            return;
        if (woken == WAIT_EVENT) {
            session_event(self, next);
        } else {
            session_tick(self);
        }
    }
}

bool explore(document *opened, const explorer_options *options, retecs_error *error) {
    session *const self = session_open(opened, options, error);
    if (!self)
        return false;
    if (!options->screenshot)
        wait_on_terminal(self);
    bool ok = self->shown->model->record || FAIL(error, "%s", self->shown->model->message);
    if (ok && options->screenshot) {
        draw_screen(self->shown);
        agent_output_release_own();
        ok = screenshot_write(options->screenshot, error);
    }
    session_close(self, ok);
    return ok;
}
