#include "tui/session_lessons.h"

#include "outside/outside.h"
#include "tui/dialogs/tour.h"
#include "tui/frame.h"
#include "tui/session_documents.h"
#include "tui/session_events.h"

/* One Esc may close only a part of a dialog, or lead back to another dialog. */
enum { MOST_ESCAPES = 3 };

/* A dialog must not outlast a step's keys, since the user's next Enter would accept what the lesson
 * typed into it. */
static void leave_dialogs(session *self, app *shown) {
    for (int i = 0; i < MOST_ESCAPES; i++) {
        if (!shown->dialog || app_is_over(shown))
            break;
        session_deliver(self, (event){.key = PRESS_ESCAPE});
    }
    app_close_dialog(shown);
}

/* `problem` gets the first error that the keys cause, and is empty if there is none. */
static void play_step_keys(session *self, const char *keys, char *problem, size_t size) {
    app *const shown = self->shown;
    problem[0] = '\0';
    while (*keys && !app_is_over(shown)) {
        event next;
        if (!event_parse(&keys, &next, NULL))
            break;

        draw_screen(shown);
        session_deliver(self, next);
        app_finish_work(shown);
        if (!problem[0] && shown->model->message_is_error)
            text_append(problem, size, "%s", shown->model->message);
    }

    leave_dialogs(self, shown);
    app_finish_work(shown);
    shown->quit = false;
    shown->model->autoplaying = false;
}

/* Plays a step, after the earlier ones that it continues. `problem` is that of the step itself. */
static void play_up_to(session *self, const lesson_step *last, char *problem, size_t size) {
    app *const shown = self->shown;
    const lesson_step *first = last;
    while (first->continues)
        first--;

    app_finish_work(shown);
    if (!app_is_over(shown))
        tour_take_position(shown, first);
    app_ask_for_work(shown);
    app_finish_work(shown);

    for (const lesson_step *step = first; step <= last; step++)
        play_step_keys(self, step->keys, problem, size);
}

void session_set_step_up(session *self, lesson_place place) {
    app *const shown = self->shown;
    const lesson_step *const step = &place.lesson->steps[place.step - 1];
    char problem[sizeof shown->model->message] = "";

    shown->by_lesson = true;
    outside_refuse_for_lesson(true);
    play_up_to(self, step, problem, sizeof problem);
    outside_refuse_for_lesson(false);
    shown->by_lesson = false;

    shown->tour = place;
    if (app_is_over(shown))
        return;

    /* What was said on opening the lesson stays only for a first step that has no keys. */
    if (step->keys[0] || place.step > 1)
        shown->model->message[0] = '\0';
    if (problem[0])
        model_warn(shown->model, "Step %zu: %s", place.step, problem);
}

static bool start_model(session *self, app *fresh, retecs_error *error) {
    document *const opened = fresh->document;
    fresh->model = model_new(&opened->input, &opened->workspace->start, error);
    if (!fresh->model)
        return false;
    return session_prepare_app(self, fresh, error);
}

/* Makes a prepared app on the lesson's document. It takes over the document only if it succeeds. */
static app *fresh_app(session *self, document *opened, retecs_error *error) {
    app *const fresh = app_new(error);
    if (!fresh)
        return NULL;

    fresh->document = opened;
    fresh->theme = self->shown->theme;
    fresh->unattended = self->shown->unattended;
    if (!start_model(self, fresh, error)) {
        fresh->document = NULL;
        app_free(fresh);
        return NULL;
    }
    return fresh;
}

/* A step starts from a fresh app, so that nothing that the user did can show in it. */
static bool go_to_step(session *self, document *opened, lesson_place place, retecs_error *error) {
    app *const next = fresh_app(self, opened, error);
    if (!next)
        return false;

    /* The user's own commands stay to be recalled, and those that the lesson types do not. */
    const recall_list typed = self->shown->commands;

    /* Between steps the document passes to the new app, so the old one must not free it. */
    if (self->first->document == opened)
        self->first->document = NULL;
    app_free(self->first);
    self->first = next;
    self->shown = next;

    session_set_step_up(self, place);
    next->commands = typed;
    return true;
}

void session_change_step(session *self) {
    retecs_error error;
    self->shown->request.kind = REQUEST_NONE;
    if (!go_to_step(self, self->first->document, self->shown->tour, &error))
        model_warn(self->shown->model, "%s", error.message);
}

static bool go_to_first_step(session *self, const lesson *taught, retecs_error *error) {
    document *const opened = lesson_document(taught, error);
    if (!opened)
        return false;

    const lesson_place start = {.lesson = taught, .step = 1};
    if (!go_to_step(self, opened, start, error)) {
        document_free(opened);
        return false;
    }
    return true;
}

static bool open_lesson(session *self, const char *name, retecs_error *error) {
    lesson *const taught = lesson_open(name, error);
    if (!taught)
        return false;
    if (!go_to_first_step(self, taught, error)) {
        lesson_free(taught);
        return false;
    }

    lesson_free(self->own_lesson);
    self->own_lesson = taught;
    return true;
}

void session_start_lesson(session *self) {
    retecs_error error;
    self->shown->request.kind = REQUEST_NONE;
    if (!open_lesson(self, self->shown->request.path, &error))
        model_warn(self->shown->model, "%s", error.message);
}
