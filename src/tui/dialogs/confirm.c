#include "tui/dialogs/confirm.h"

#include "explorer/describe.h"
#include "explorer/runs.h"
#include "tui/dialogs/box.h"
#include "tui/dialogs/write.h"
#include "tui/widgets/widgets.h"

/* ---- Leaving, with a question if forks or added runs would be lost. */

typedef struct {
    const explorer_model *unsaved; /* this file's, or that of one opened before it */
} leaving;

static void draw(void *state, const explorer_model *model, rect screen) {
    const explorer_model *const unsaved = ((const leaving *)state)->unsaved;
    const run_recipe *recipes[MOST_EXPLORER_RUNS + 1];
    const size_t count = runs_unsaved(unsaved, recipes);
    const bool here = unsaved == model;
    pen at = pen_in(dialog_frame(screen, 72, (int)count + 1, "Quit?",
                                 here ? " y quits, w writes a workspace, any other key stays "
                                      : " y quits, any other key stays "));
    say(&at, WARNING, "%s unsaved", count == 1 ? "This run is" : "These runs are");
    if (!here)
        say(&at, WARNING, " in %.30s, to which u goes back", unsaved->input->data->name);
    put(&at, WARNING, ":");
    for (size_t i = 0; i < count; i++) {
        char text[2 * MAX_FORMULA];
        describe_run(unsaved, recipes[i], text, sizeof text);
        next_line(&at);
        put_short(&at, TEXT, at.area.w, text);
    }
}

static void take_key(app *self, void *state, int key) {
    app_close_dialog(self);
    self->quit = key == 'y' || key == 'Y';
    if (key == 'w' && ((const leaving *)state)->unsaved == self->model)
        write_workspace(self, "");
}

void ask_to_quit(app *self, int unused) {
    static const dialog asking = {sizeof(leaving), draw, take_key};
    const run_recipe *recipes[MOST_EXPLORER_RUNS + 1];
    const app *owner = self->unattended ? NULL : self;
    while (owner && !runs_unsaved(owner->model, recipes))
        owner = owner->earlier;
    leaving *const state = owner ? app_open_dialog(self, &asking) : NULL;
    if (state)
        state->unsaved = owner->model;
    self->quit = !owner;
}

/* ---- Asks before a file runs or unpickles what the user did not name. */

typedef struct {
    consent wanted;
    char path[MAX_PATH];
    bool seen_whole;
} trust_question;

static void draw_trust(void *state, const explorer_model *model, rect screen) {
    trust_question *const self = state;
    pen measure = pen_in((rect){.w = MIN(screen.w, 76) - 4});
    paragraph(&measure, TEXT, "%s", self->wanted.question);
    pen at = pen_in(dialog_frame(screen, 76, measure.y + 1, "Do you trust this file?",
                                 " y yes, any other key no "));
    paragraph(&at, WARNING, "%s", self->wanted.question);
    self->seen_whole = at.y <= at.area.h;
}

static void take_trust_key(app *self, void *state, int key) {
    const trust_question *const asked = state;
    retecs_error error;
    app_close_dialog(self);
    if (key != 'y' && key != 'Y') {
        model_tell(self->model, "Nothing was opened.");
    } else if (!asked->seen_whole) {
        model_warn(self->model,
                   "The window is too small to show what would run, so nothing was opened.");
    } else if (!consent_give(&asked->wanted, &error)) {
        model_warn(self->model, "%s", error.message);
    } else {
        self->request.kind = asked->wanted.program.name[0] ? REQUEST_OPEN : REQUEST_OPEN_TRUSTED;
        snprintf(self->request.path, sizeof self->request.path, "%s", asked->path);
    }
}

void ask_for_consent(app *self, const consent *wanted, const char *path) {
    static const dialog asking = {sizeof(trust_question), draw_trust, take_trust_key};
    trust_question *const state = app_open_dialog(self, &asking);
    if (!state)
        return;
    state->wanted = *wanted;
    snprintf(state->path, sizeof state->path, "%s", path);
}
