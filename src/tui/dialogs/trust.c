#include "tui/dialogs/trust.h"

#include "tui/dialogs/box.h"
#include "tui/widgets/widgets.h"

typedef struct {
    consent wanted;
    char path[MAX_PATH];
    bool seen_whole;
} trust_question;

static void draw(void *state, const explorer_model *model, rect screen) {
    trust_question *const self = state;
    pen measure = pen_in((rect){.w = MIN(screen.w, 76) - 4});
    paragraph(&measure, TEXT, "%s", self->wanted.question);
    pen at = pen_in(dialog_frame(screen, 76, measure.y + 1, "Do you trust this file?", " y yes, any other key no "));
    paragraph(&at, WARNING, "%s", self->wanted.question);
    self->seen_whole = at.y <= at.area.h;
}

static void take_key(app *self, void *state, int key) {
    const trust_question *const asked = state;
    retecs_error error;
    app_close_dialog(self);
    if (key != 'y' && key != 'Y') {
        model_tell(self->model, "Nothing was opened.");
    } else if (!asked->seen_whole) {
        model_warn(self->model, "The window is too small to show what would run, so nothing was opened.");
    } else if (!consent_give(&asked->wanted, &error)) {
        model_warn(self->model, "%s", error.message);
    } else {
        self->request.kind = asked->wanted.program.name[0] ? REQUEST_OPEN : REQUEST_OPEN_TRUSTED;
        snprintf(self->request.path, sizeof self->request.path, "%s", asked->path);
    }
}

void ask_for_consent(app *self, const consent *wanted, const char *path) {
    static const dialog asking = {sizeof(trust_question), draw, take_key};
    trust_question *const state = app_open_dialog(self, &asking);
    if (!state) return;
    state->wanted = *wanted;
    snprintf(state->path, sizeof state->path, "%s", path);
}
