#include "tui/views/formula_editing.h"

#include "base/system.h"
#include "tui/dialogs/prompt.h"

editor_text file_or_formula(const char *file, const char *written_out) {
    editor_text initial;
    const char *const prefix = file[0] ? "@" : "";
    const char *const rest = file[0] ? file : written_out;
    snprintf(initial.text, sizeof initial.text, "%s%s", prefix, rest);
    return initial;
}

bool check_typed_path(const char *path, retecs_error *problem) {
    if (!is_ordinary_file(path))
        return FAIL(problem, "there is no such file");
    return true;
}

void put_cursor_at_problem(app *self, const char *text, const retecs_error *problem) {
    /* After an @, the column is one of the file's, and not of the text. */
    if (problem->column && text[0] != '@') {
        prompt_put_cursor(self, problem->column - 1);
    } else {
        prompt_put_cursor(self, SIZE_MAX);
    }
}

void show_view_from_phase(app *self, const view *wanted, size_t phase) {
    explorer_model *const model = self->model;
    app_show_view_named(self, wanted->name);
    model->at.phase = MAX(model->at.phase, phase);
    model_sync(model);
}
