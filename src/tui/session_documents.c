#include "tui/session_documents.h"

#include "explorer/diagnosing.h"
#include "explorer/search.h"
#include "tui/dialogs/confirm.h"
#include "tui/views/sweep.h"

static bool start_from_document(app *self, retecs_error *error) {
    document *const opened = self->document;
    if (opened->shows_sweep)
        self->view = SWEEP_TAB;
    if (!app_restore(self, opened->workspace->position, error))
        return FAIL_WITHIN(error, "%s", opened->workspace_path);

    self->model = model_new(&opened->input, &opened->workspace->start, error);
    return self->model != NULL;
}

app *app_of_document(document *opened, const theme *colours, retecs_error *error) {
    app *const self = app_new(error);
    if (!self) {
        document_free(opened);
        return NULL;
    }

    self->document = opened;
    self->theme = *colours;
    if (!start_from_document(self, error)) {
        app_free(self);
        return NULL;
    }
    return self;
}

bool session_prepare_app(session *self, app *prepared, retecs_error *error) {
    explorer_model *const model = prepared->model;
    if (!waiting_for_model(&self->wait, model, error))
        return false;

    const view *const first_view = views[prepared->view];
    if (model->test == NO_NAME && first_view->keeps_test)
        model_pin_selection(model);
    if (first_view->lists_all_tests)
        select_worst_unless_picked(model);

    if (prepared->document->notice[0] && !model->message[0])
        model_warn(model, "%s", prepared->document->notice);
    return true;
}

void session_switch_to(session *self, app *next, const char *lead) {
    const app *const previous = self->shown;
    previous->model->autoplaying = false;
    diagnosing_cancel(previous->model);

    /* These belong to the user, not to the document. */
    next->theme = previous->theme;
    next->commands = previous->commands;
    next->unattended = previous->unattended;
    next->tour = previous->tour;

    self->shown = next;
    if (!next->model->message[0]) {
        model_tell(next->model, "%s %.100s; u or :undo goes back, U or :redo forth.", lead,
                   next->model->input->data->name);
    }
}

/* Opening a document is a change like any other, so it replaces all that could be redone. */
static void link_as_later(app *previous, app *next) {
    change_log *const log = &previous->model->log;
    app_free(previous->later);
    change_log_cut(log, log->done);

    previous->later = next;
    previous->recorded_before_later = log->recorded;
    next->earlier = previous;
}

/* Shows a document in a new app. It takes over the document, even on failure. */
static bool show_document(session *self, document *opened, retecs_error *error) {
    app *const next = app_of_document(opened, &self->shown->theme, error);
    if (!next)
        return false;
    if (!session_prepare_app(self, next, error)) {
        app_free(next);
        return false;
    }

    link_as_later(self->shown, next);
    session_switch_to(self, next, "Opened");
    return true;
}

static bool show_requested_cell(session *self, retecs_error *error) {
    /* The best cell's run comes along for comparison, unless this is the best cell. */
    const size_t *const jobs = self->shown->request.jobs;
    const size_t job_count = jobs[0] == jobs[1] ? 1 : 2;
    document *const opened = document_of_cells(self->shown->model->sweep, jobs, job_count, error);
    if (!opened)
        return false;

    opened->workspace->start.at.cycle = opened->input.data->history->cycles;
    return show_document(self, opened, error);
}

void session_open_cell(session *self) {
    const app *const previous = self->shown;
    retecs_error error;
    if (show_requested_cell(self, &error)) {
        sweep_cell_opened(self->shown, previous);
    } else {
        model_warn(previous->model, "%s", error.message);
    }
}

/* `opened` is NULL if the attempt to open the file has failed. */
static bool needs_consent(const document *opened, const char *path, bool trusted, consent *wanted) {
    if (!opened)
        return consent_needed_to_run(path, wanted);
    return !trusted && consent_needed_to_load(opened, wanted);
}

void session_open_file(session *self, const char *path, bool trusted) {
    app *const previous = self->shown;
    explorer_model *const model = previous->model;
    waiting_for_file(&self->wait, path);

    retecs_error error;
    consent_begin();
    const retecs_settings *const settings = recipe_at(&model->shown_run->recipe, model->at.cycle);
    document *const opened = document_open(path, settings, &error);

    consent wanted;
    if (needs_consent(opened, path, trusted, &wanted)) {
        document_free(opened);
        ask_for_consent(previous, &wanted, path);
        return;
    }
    if (!opened || !show_document(self, opened, &error))
        model_warn(model, "%s", error.message);
}
