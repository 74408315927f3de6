#include "tui/dialogs/confirm.h"

#include "explorer/describe.h"
#include "explorer/runs.h"
#include "tui/dialogs/box.h"
#include "tui/dialogs/dialog_keys.h"
#include "tui/dialogs/write.h"
#include "tui/text_lines.h"
#include "tui/widgets/widgets.h"

enum { QUIT_WIDTH = 72, TRUST_WIDTH = 76 };

typedef struct {
    const explorer_model *unsaved; /* this file's model, or that of a file opened before it */
} quit_question;

typedef struct {
    consent wanted;
    char path[MAX_PATH];
    bool seen_whole; /* the screen had room for the whole question */
} trust_question;

static void draw_quit(void *state, const explorer_model *model, rect screen) {
    const quit_question *const asked = state;
    const run_recipe *recipes[MOST_EXPLORER_RUNS + 1];
    const size_t count = runs_unsaved(asked->unsaved, recipes);
    const bool in_this_file = asked->unsaved == model;
    const char *const keys = in_this_file ? " y quits, w writes a workspace, any other key stays "
                                          : " y quits, any other key stays ";
    pen at = pen_in(dialog_frame(screen, QUIT_WIDTH, (int)count + 1, "Quit?", keys));

    const char *const subject = count == 1 ? "This run is" : "These runs are";
    say(&at, WARNING, "%s unsaved", subject);
    if (!in_this_file)
        say(&at, WARNING, " in %.30s, to which u goes back", asked->unsaved->input->data->name);
    put(&at, WARNING, ":");

    for (size_t i = 0; i < count; i++) {
        char description[2 * MAX_FORMULA];
        describe_run(asked->unsaved, recipes[i], description, sizeof description);
        next_line(&at);
        put_short(&at, TEXT, at.area.w, description);
    }
}

static void take_quit_key(app *self, void *state, int key) {
    const quit_question *const asked = state;
    app_close_dialog(self);
    self->quit = key_means_yes(key);
    if (key == 'w' && asked->unsaved == self->model)
        write_workspace(self, "");
}

void ask_to_quit(app *self, int unused) {
    static const dialog asking = {
        .state_size = sizeof(quit_question), .draw = draw_quit, .key = take_quit_key};
    const explorer_model *const unsaved = self->unattended ? NULL : app_find_unsaved(self);
    self->quit = !unsaved;
    if (self->quit)
        return;
    quit_question *const asked = app_open_dialog(self, &asking);
    if (asked)
        asked->unsaved = unsaved;
}

static void draw_trust(void *state, const explorer_model *model, rect screen) {
    trust_question *const asked = state;
    pen measured = measuring_pen(MIN(screen.w, TRUST_WIDTH) - 4);
    paragraph(&measured, TEXT, "%s", asked->wanted.question);

    pen at = pen_in(dialog_frame(screen, TRUST_WIDTH, measured.y + 1, "Do you trust this file?",
                                 " y yes, any other key no "));
    paragraph(&at, WARNING, "%s", asked->wanted.question);
    asked->seen_whole = at.y <= at.area.h;
}

static void take_trust_key(app *self, void *state, int key) {
    const trust_question *const asked = state;
    app_close_dialog(self);
    if (!key_means_yes(key)) {
        model_tell(self->model, "Nothing was opened.");
        return;
    }
    if (!asked->seen_whole) {
        model_warn(self->model,
                   "The window is too small to show what would run, so nothing was opened.");
        return;
    }
    retecs_error error;
    if (!consent_give(&asked->wanted, &error)) {
        model_warn(self->model, "%s", error.message);
        return;
    }

    self->request.kind = asked->wanted.program.name[0] ? REQUEST_OPEN : REQUEST_OPEN_TRUSTED;
    snprintf(self->request.path, sizeof self->request.path, "%s", asked->path);
}

void ask_for_consent(app *self, const consent *wanted, const char *path) {
    static const dialog asking = {
        .state_size = sizeof(trust_question), .draw = draw_trust, .key = take_trust_key};
    trust_question *const asked = app_open_dialog(self, &asking);
    if (!asked)
        return;
    asked->wanted = *wanted;
    snprintf(asked->path, sizeof asked->path, "%s", path);
}
