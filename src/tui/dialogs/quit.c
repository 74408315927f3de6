#include "tui/dialogs/quit.h"

#include "explorer/describe.h"
#include "explorer/runs.h"
#include "tui/dialogs/box.h"
#include "tui/dialogs/write.h"

typedef struct {
    const explorer_model *unsaved; /* this file's, or that of one opened before it */
} leaving;

static void draw(void *state, const explorer_model *model, rect screen) {
    const explorer_model *const unsaved = ((const leaving *)state)->unsaved;
    const recipe *plans[MOST_TRACKS + 1];
    const size_t count = runs_unsaved(unsaved, plans);
    const bool here = unsaved == model;
    pen at = pen_in(
        dialog_frame(screen, 72, (int)count + 1, "Quit?",
                     here ? " y quits, w writes a workspace, any other key stays " : " y quits, any other key stays "));
    say(&at, WARNING, "%s unsaved", count == 1 ? "This run is" : "These runs are");
    if (!here) say(&at, WARNING, " in %.30s, to which u goes back", unsaved->source->data->name);
    put(&at, WARNING, ":");
    for (size_t i = 0; i < count; i++) {
        char text[2 * MAX_FORMULA];
        describe_run(unsaved, plans[i], text, sizeof text);
        next_line(&at);
        put_short(&at, TEXT, at.area.w, text);
    }
}

static void take_key(app *self, void *state, int key) {
    app_close_dialog(self);
    self->quit = key == 'y' || key == 'Y';
    if (key == 'w' && ((const leaving *)state)->unsaved == self->model) write_workspace(self, "");
}

void ask_to_quit(app *self, int unused) {
    static const dialog asking = {sizeof(leaving), draw, take_key};
    const recipe *plans[MOST_TRACKS + 1];
    const app *owner = self->unattended ? NULL : self;
    while (owner && !runs_unsaved(owner->model, plans)) owner = owner->earlier;
    leaving *const state = owner ? app_open_dialog(self, &asking) : NULL;
    if (state) state->unsaved = owner->model;
    self->quit = !owner;
}
