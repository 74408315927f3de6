#include "tui/app.h"

#include <stdlib.h>

#include "explorer/search.h"
#include "explorer/work.h"
#include "explorer/workspace/workspace.h"

struct dialog_state {
    dialog_state *older;
    max_align_t bytes[];
};

static const stored_field fields[] = {{"view", offsetof(app, view), view_name_at, 0},
                                      {"scroll", offsetof(app, list.top), NULL, MOST_ROWS},
                                      {"open_fold", offsetof(app, list.opened), NULL, MOST_ROWS},
                                      {"pane", offsetof(app, panes.focused), NULL, MOST_ROWS},
                                      {"pane_enlarged", offsetof(app, panes.enlarged), NULL, 1},
                                      {0}};

app *app_new(retecs_error *error) {
    app *self = allocate(1, sizeof *self, error);
    if (!self)
        return NULL;
    self->view_states = allocate(view_count, sizeof *self->view_states, error);
    bool ok = self->view_states != NULL;
    for (size_t i = 0; ok && i < view_count; i++) {
        self->view_states[i] = allocate(views[i]->state_size, 1, error);
        ok = self->view_states[i] != NULL;
    }
    if (ok)
        return self;
    app_free(self);
    return NULL;
}

static void free_one(app *self) {
    for (size_t i = 0; self->view_states && i < view_count; i++) {
        if (self->view_states[i] && views[i]->release)
            views[i]->release(self->view_states[i]);
        free(self->view_states[i]);
    }
    free(self->view_states);
    app_close_dialog(self);
    app_sweep_dialogs(self);
    model_free(self->model);
    document_free(self->opened);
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

bool app_restore(app *self, const cJSON *kept, retecs_error *error) {
    bool ok = fields_restore(fields, self, kept, error);
    for (size_t i = 0; ok && i < view_count; i++)
        ok = !views[i]->restore || views[i]->restore(self->view_states[i], kept, error);
    if (!ok && error)
        error->status = RETECS_BAD_DATA;
    return ok;
}

bool app_save_workspace(const app *self, const char *path, retecs_error *error) {
    cJSON *kept;
    json_builder json = workspace_make(self->model, self->look.name, &kept);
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
    return index != SWEEP_TAB || self->model->game.on || self->model->grid ||
           self->view == SWEEP_TAB;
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
    if (index == self->view)
        return;
    if (views[index]->keeps_test)
        model_pin_selection(self->model);
    if (views[index]->lists_all_tests)
        select_worst_unless_picked(self->model);
    if (views[index]->enter)
        views[index]->enter(self->view_states[index], self->model);
    self->panes = (pane_focus){0};
    self->previous_view = self->view;
    self->view = index;
}

void app_show_board(app *self) {
    if (self->model->game.on)
        self->panes = (pane_focus){0};
    self->model->game.in_sight = self->model->game.on;
    self->model->playing &= !self->model->game.on;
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

void *app_open_dialog(app *self, const dialog *which) {
    retecs_error error;
    dialog_state *const state = allocate(1, sizeof *state + which->state_size, &error);
    if (!state) {
        model_warn(self->model, "%s", error.message);
        return NULL;
    }
    state->older = self->dialog_states;
    self->dialog_states = state;
    self->open = which;
    self->takes_text = false;
    self->model->playing = false;
    return state->bytes;
}

void app_close_dialog(app *self) {
    self->open = NULL;
}

void *app_dialog_state(const app *self) {
    return self->open ? self->dialog_states->bytes : NULL;
}

void app_sweep_dialogs(app *self) {
    dialog_state **const closed = self->open ? &self->dialog_states->older : &self->dialog_states;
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

void app_work(app *self) {
    const size_t runs = self->model->run_count;
    work_step(self->model);
    if (self->model->run_count > runs)
        app_show_view_named(self, "compare");
    app_ask_for_work(self);
    handler *const retry = self->postponed.run;
    if (!retry || !work_all_computed(self->model))
        return;
    self->postponed.run = NULL;
    retry(self, self->postponed.amount);
    model_sync(self->model);
}

bool app_cancel_work(app *self) {
    self->postponed.run = NULL;
    return work_cancel(self->model);
}
