#include "tui/dialogs/write.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "explorer/work.h"
#include "explorer/workspace/command_line.h"
#include "report/picture.h"
#include "tui/completion.h"
#include "tui/dialogs/box.h"
#include "tui/dialogs/dialog_keys.h"
#include "tui/dialogs/menu.h"
#include "tui/dialogs/prompt.h"
#include "tui/dialogs/tour.h"

enum { WORKSPACE, TRACE, TEXT_SHOT, SVG_SHOT, FIGURE, COMMANDS, KINDS };
enum { QUESTION_WIDTH = 66 };

typedef struct {
    size_t kind;
    char path[MAX_PATH];
} file_to_write;

/* Returns the file with `ending` in place of a picture's ending, or added if it has none. */
static file_to_write with_ending(const file_to_write *file, const char *ending) {
    file_to_write other = {.kind = file->kind};
    const int stem = (int)(picture_ending(file->path) - file->path);
    text_append(other.path, sizeof other.path, "%.*s%s", stem, file->path, ending);
    return other;
}

/* Says that the file is written, and names the first run that it will not bring back as it is. */
static void tell_written(explorer_model *model, const file_to_write *file) {
    const size_t outdated = first_outdated_run(model);
    if (!outdated) {
        model_tell(model, "Wrote %s", file->path);
    } else if (file->kind == COMMANDS) {
        model_warn(
            model,
            "Wrote %s, but not with all runs: run %zu used an earlier version of the agent's file.",
            file->path, outdated);
    } else {
        model_warn(model,
                   "Wrote %s. Run %zu used an earlier version of the agent's file, and will reopen "
                   "with the file as it is then.",
                   file->path, outdated);
    }
}

/* Pictures need the screen drawn again, so the main loop writes them. */
static void request_picture(app *self, const file_to_write *file) {
    self->request.kind = file->kind == FIGURE ? REQUEST_FIGURE : REQUEST_SCREENSHOT;
    snprintf(self->request.path, sizeof self->request.path, "%s", file->path);
}

static bool start_writing(app *self, const file_to_write *file, retecs_error *error) {
    switch (file->kind) {
    case WORKSPACE:
        return app_save_workspace(self, file->path, error);
    case COMMANDS:
        return command_lines_write(self->model, file->path, error);
    case TRACE:
        return work_start_trace(self->model, file->path, error);
    default:
        request_picture(self, file);
        return true;
    }
}

static void write_now(app *self, const file_to_write *file) {
    retecs_error error;
    if (!start_writing(self, file, &error)) {
        model_warn(self->model, "%s", error.message);
        return;
    }
    /* The other kinds are written later, and are reported then. */
    if (file->kind == WORKSPACE || file->kind == COMMANDS)
        tell_written(self->model, file);
}

static void draw_question(void *state, const explorer_model *model, rect screen) {
    const file_to_write *const file = state;
    pen at = pen_in(dialog_frame(screen, QUESTION_WIDTH, 2, "Overwrite?",
                                 " y overwrites, any other key keeps it "));
    put_short(&at, TEXT, at.area.w, file->path);
    next_line(&at);
    if (file->kind == FIGURE) {
        put(&at, WARNING, "or the .csv beside it exists already.");
    } else {
        put(&at, WARNING, "exists already.");
    }
}

static void take_question_key(app *self, void *state, int key) {
    app_close_dialog(self);
    if (key_means_yes(key)) {
        write_now(self, state);
    } else {
        model_tell(self->model, "Nothing was written.");
    }
}

static void ask_to_overwrite(app *self, const file_to_write *file) {
    static const dialog asking = {
        .state_size = sizeof(file_to_write), .draw = draw_question, .key = take_question_key};
    file_to_write *const kept = app_open_dialog(self, &asking);
    if (kept)
        *kept = *file;
}

/* Warns and returns true if writing there would destroy the data. */
static bool warn_if_data(explorer_model *model, const char *path) {
    if (!same_file(path, model->input->data->path))
        return false;
    model_warn(model, "Nothing was written: %s is the data itself.", path);
    return true;
}

/* `numbers` is the path of the CSV that goes beside a figure, and NULL for any other file. */
static void write_if_allowed(app *self, const file_to_write *file, const char *numbers) {
    const char *const path = file->path;
    struct stat status;
    bool exists = stat(path, &status) == 0;
    if (!exists && numbers)
        exists = stat(numbers, &status) == 0;

    const bool is_special = exists && !S_ISREG(status.st_mode);
    if (!path[0] || strcmp(path, "-") == 0 || is_special) {
        model_warn(self->model, "Nothing was written: '%s' does not name an ordinary file.", path);
        return;
    }
    if (warn_if_data(self->model, path))
        return;
    if (numbers && warn_if_data(self->model, numbers))
        return;

    if (exists) {
        ask_to_overwrite(self, file);
    } else {
        write_now(self, file);
    }
}

static void accept_path(app *self, const char *text, size_t kind) {
    if (!tour_allows(self, "write files"))
        return;
    file_to_write file = {.kind = kind};
    expand_home(text, file.path, sizeof file.path);
    if (kind != FIGURE) {
        write_if_allowed(self, &file, NULL);
        return;
    }

    const file_to_write numbers = with_ending(&file, ".csv");
    if (file.path[0] && !picture_ending(file.path)[0])
        file = with_ending(&file, ".svg");
    write_if_allowed(self, &file, numbers.path);
}

static void ask_for_path(app *self, size_t kind) {
    static const char *const suggestions[KINDS] = {
        [WORKSPACE] = "retecs-workspace.json", [TRACE] = "retecs-trace.csv",
        [TEXT_SHOT] = "retecs-screen.txt",     [SVG_SHOT] = "retecs-screen.svg",
        [FIGURE] = "retecs-figure.svg",        [COMMANDS] = "retecs-runs.sh",
    };
    const question asked = {.label = "write to", .accept = accept_path, .tag = kind};
    open_prompt(self, &asked, suggestions[kind]);
}

void write_workspace(app *self, const char *path) {
    if (path[0]) {
        accept_path(self, path, WORKSPACE);
    } else {
        ask_for_path(self, WORKSPACE);
    }
}

void open_write_menu(app *self, int unused) {
    static const menu_item items[KINDS] = {
        [WORKSPACE] = {'w', "workspace", "the runs and this position, for --workspace"},
        [TRACE] = {'t', "trace", "every row of this run, as CSV"},
        [TEXT_SHOT] = {'s', "screenshot", "this screen as text"},
        [SVG_SHOT] = {'v', "picture", "this screen as .svg, .png or .pdf"},
        [FIGURE] = {'f', "figure", "a chart, map or pane: .svg, .png or .pdf, and .csv"},
        [COMMANDS] = {'c', "commands", "a script that reproduces the runs"},
    };
    const menu kinds = {.title = "Write", .items = items, .count = KINDS, .choose = ask_for_path};
    open_menu(self, &kinds);
}
