#include "tui/app.h"

#include <stdlib.h>

#include "explorer/runs.h"
#include "explorer/search.h"
#include "explorer/work.h"
#include "explorer/workspace/workspace.h"

struct dialog_state {
    dialog_state *older;
    max_align_t bytes[];
};

/* These are what a workspace keeps of the app itself. */
static const stored_field fields[] = {
    {.key = "view", .offset = offsetof(app, view), .names = view_name_at},
    {.key = "scroll", .offset = offsetof(app, list.top), .most = MOST_ROWS},
    {.key = "open_fold", .offset = offsetof(app, list.open_fold), .most = MOST_ROWS},
    {.key = "pane", .offset = offsetof(app, panes.focused), .most = MOST_ROWS},
    {.key = "pane_enlarged", .offset = offsetof(app, panes.enlarged), .most = 1},
    {0},
};

static bool allocate_view_states(app *self, retecs_error *error) {
    self->view_states = allocate(view_count, sizeof *self->view_states, error);
    if (!self->view_states)
        return false;

    for (size_t i = 0; i < view_count; i++) {
        self->view_states[i] = allocate(views[i]->state_size, 1, error);
        if (!self->view_states[i])
            return false;
    }
    return true;
}

app *app_new(retecs_error *error) {
    app *const self = allocate(1, sizeof *self, error);
    if (!self)
        return NULL;
    if (!allocate_view_states(self, error)) {
        app_free(self);
        return NULL;
    }
    return self;
}

static void free_view_states(app *self) {
    if (!self->view_states)
        return;

    for (size_t i = 0; i < view_count; i++) {
        if (self->view_states[i] && views[i]->release)
            views[i]->release(self->view_states[i]);
        free(self->view_states[i]);
    }
    free(self->view_states);
}

static void free_one(app *self) {
    free_view_states(self);
    app_close_dialog(self);
    app_free_closed_dialogs(self);
    model_free(self->model);
    document_free(self->document);
    free(self);
}

void app_free(app *self) {
    while (self) {
        app *const later = self->later;
        free_one(self);
        self = later;
    }
}

bool app_can_go_later(const app *self) {
    return self->later && self->recorded_before_later == self->model->log.recorded;
}

bool app_is_over(const app *self) {
    return self->quit || !self->model->record;
}

static bool restore_fields_and_views(app *self, const cJSON *kept, retecs_error *error) {
    if (!fields_restore(fields, self, kept, error))
        return false;

    for (size_t i = 0; i < view_count; i++) {
        if (!views[i]->restore)
            continue;
        if (!views[i]->restore(self->view_states[i], kept, error))
            return false;
    }
    return true;
}

bool app_restore(app *self, const cJSON *kept, retecs_error *error) {
    if (restore_fields_and_views(self, kept, error))
        return true;

    /* An unknown name counts as bad usage elsewhere, but here it comes from a file. */
    if (error)
        error->status = RETECS_BAD_DATA;
    return false;
}

bool app_save_workspace(const app *self, const char *path, retecs_error *error) {
    cJSON *kept;
    json_builder json = workspace_make(self->model, self->theme.name, &kept);
    fields_save(fields, self, &json, kept);
    for (size_t i = 0; i < view_count; i++) {
        if (views[i]->save)
            views[i]->save(self->view_states[i], self->model, &json, kept);
    }

    if (!json_save(&json, path, error))
        return false;
    model_mark_saved(self->model);
    return true;
}

size_t app_shown_tab(const app *self) {
    return self->model->game.in_sight ? SWEEP_TAB : self->view;
}

bool app_has_tab(const app *self, size_t index) {
    if (index != SWEEP_TAB)
        return true;
    return self->model->game.on || self->model->sweep || self->view == SWEEP_TAB;
}

static void enter_view(app *self, size_t index) {
    const view *const next = views[index];
    if (next->keeps_test)
        model_pin_selection(self->model);
    if (next->lists_all_tests)
        select_worst_unless_picked(self->model);
    if (next->enter)
        next->enter(self->view_states[index], self->model);

    self->panes = (pane_focus){0};
    self->previous_view = self->view;
    self->view = index;
}

void app_show_view(app *self, size_t index) {
    if (index == SWEEP_TAB && self->model->game.on) {
        app_show_board(self);
        return;
    }
    if (!model_last_known(self->model)) {
        model_tell(self->model,
                   "The other views show the cycles that you have played. Enter runs the first.");
        return;
    }

    self->model->game.in_sight = false;
    if (index != self->view)
        enter_view(self, index);
}

void app_show_board(app *self) {
    explorer_model *const model = self->model;
    model->game.in_sight = model->game.on;
    if (!model->game.on)
        return;

    self->panes = (pane_focus){0};
    model->autoplaying = false;
}

void app_show_view_named(app *self, const char *name) {
    size_t index;
    if (name_find("view", name, view_name_at, &index, NULL))
        app_show_view(self, index);
}

void *app_view_state(const app *self, const view *owner) {
    size_t index = 0;
    while (views[index] != owner)
        index++;
    return self->view_states[index];
}

void *app_open_dialog(app *self, const dialog *kind) {
    retecs_error error;
    dialog_state *const state = allocate(1, sizeof *state + kind->state_size, &error);
    if (!state) {
        model_warn(self->model, "%s", error.message);
        return NULL;
    }

    state->older = self->dialog_states;
    self->dialog_states = state;
    self->dialog = kind;
    self->takes_text = false;
    self->model->autoplaying = false;
    return state->bytes;
}

void app_close_dialog(app *self) {
    self->dialog = NULL;
}

void *app_dialog_state(const app *self) {
    return self->dialog ? self->dialog_states->bytes : NULL;
}

void app_free_closed_dialogs(app *self) {
    /* The state of an open dialog heads the list, and stays. */
    dialog_state **const closed = self->dialog ? &self->dialog_states->older : &self->dialog_states;
    while (*closed) {
        dialog_state *const state = *closed;
        *closed = state->older;
        free(state);
    }
}

bool app_has_all_cycles(app *self, handler *retry, int amount) {
    if (work_all_computed(self->model))
        return true;

    self->postponed.run = retry;
    self->postponed.amount = amount;
    work_resume(self->model);
    return false;
}

void app_ask_for_work(app *self) {
    if (views[self->view]->ask_for_work && !app_is_over(self))
        views[self->view]->ask_for_work(self->model);
}

bool app_is_working(const app *self) {
    return !app_is_over(self) && work_pending(self->model);
}

static void retry_postponed(app *self) {
    handler *const retry = self->postponed.run;
    if (!retry || !work_all_computed(self->model))
        return;

    self->postponed.run = NULL;
    retry(self, self->postponed.amount);
    model_sync(self->model);
}

void app_work(app *self) {
    const size_t runs_before = self->model->run_count;
    work_step(self->model);
    /* A run that has just been added, such as a fork, is shown beside the others. */
    if (self->model->run_count > runs_before)
        app_show_view_named(self, "compare");

    app_ask_for_work(self);
    retry_postponed(self);
}

void app_finish_work(app *self) {
    while (app_is_working(self))
        app_work(self);
}

bool app_cancel_work(app *self) {
    self->postponed.run = NULL;
    return work_cancel(self->model);
}

const explorer_model *app_find_unsaved(const app *self) {
    const run_recipe *recipes[MOST_EXPLORER_RUNS + 1];
    for (const app *owner = self; owner; owner = owner->earlier) {
        if (runs_unsaved(owner->model, recipes))
            return owner->model;
    }
    return NULL;
}
