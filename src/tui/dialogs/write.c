#include "tui/dialogs/write.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "explorer/work.h"
#include "explorer/workspace/command_line.h"
#include "report/picture.h"
#include "tui/completion.h"
#include "tui/dialogs/box.h"
#include "tui/dialogs/menu.h"
#include "tui/dialogs/prompt.h"
#include "tui/dialogs/tour.h"

enum { WORKSPACE, TRACE, TEXT_SHOT, SVG_SHOT, FIGURE, COMMANDS, KINDS };

typedef struct {
    size_t kind;
    char path[MAX_PATH];
} request;

/* A figure's path, with another ending. */
static request beside(const request *wanted, const char *ending) {
    request other = {.kind = wanted->kind};
    const size_t stem = (size_t)(picture_ending(wanted->path) - wanted->path);
    text_append(other.path, sizeof other.path, "%.*s%s", (int)stem, wanted->path, ending);
    return other;
}

/* Names the first run that the file will not bring back as it is. */
static void tell_written(explorer_model *model, const request *wanted) {
    const size_t outdated = first_outdated_run(model);
    if (!outdated) {
        model_tell(model, "Wrote %s", wanted->path);
    } else if (wanted->kind == COMMANDS) {
        model_warn(
            model,
            "Wrote %s, but not with all runs: run %zu used an earlier version of the agent's file.",
            wanted->path, outdated);
    } else {
        model_warn(model,
                   "Wrote %s. Run %zu used an earlier version of the agent's file, and will reopen "
                   "with the file as it is then.",
                   wanted->path, outdated);
    }
}

static void write_now(app *self, const request *wanted) {
    retecs_error error;
    if (wanted->kind == FIGURE) {
        self->request.kind = REQUEST_FIGURE;
        snprintf(self->request.path, sizeof self->request.path, "%s", wanted->path);
        return;
    }
    if (wanted->kind == TEXT_SHOT || wanted->kind == SVG_SHOT) {
        self->request.kind = REQUEST_SCREENSHOT;
        snprintf(self->request.path, sizeof self->request.path, "%s", wanted->path);
        return;
    }
    if (wanted->kind == TRACE      ? !work_start_trace(self->model, wanted->path, &error)
        : wanted->kind == COMMANDS ? !command_lines_write(self->model, wanted->path, &error)
                                   : !app_save_workspace(self, wanted->path, &error)) {
        model_warn(self->model, "%s", error.message);
    } else if (wanted->kind != TRACE) {
        tell_written(self->model, wanted);
    }
}

static void draw_question(void *state, const explorer_model *model, rect screen) {
    const request *const wanted = state;
    pen at =
        pen_in(dialog_frame(screen, 66, 2, "Overwrite?", " y overwrites, any other key keeps it "));
    put_short(&at, TEXT, at.area.w, wanted->path);
    next_line(&at);
    put(&at, WARNING,
        wanted->kind == FIGURE ? "or the .csv beside it exists already." : "exists already.");
}

static void question_key(app *self, void *state, int key) {
    app_close_dialog(self);
    if (key == 'y' || key == 'Y') {
        write_now(self, state);
    } else {
        model_tell(self->model, "Nothing was written.");
    }
}

static void ask_to_overwrite(app *self, const request *wanted) {
    static const dialog asking = {sizeof(request), draw_question, question_key};
    request *const kept = app_open_dialog(self, &asking);
    if (kept)
        *kept = *wanted;
}

static void accept_path(app *self, const char *text, size_t kind) {
    if (!tour_allows(self, "write files"))
        return;
    request wanted = {.kind = kind};
    char *const path = wanted.path;
    expand_home(text, path, sizeof wanted.path);
    const request numbers = beside(&wanted, ".csv");
    if (kind == FIGURE && path[0] && !picture_ending(path)[0])
        wanted = beside(&wanted, ".svg");
    struct stat status;
    const bool exists =
        stat(path, &status) == 0 || (kind == FIGURE && stat(numbers.path, &status) == 0);
    if (!path[0] || strcmp(path, "-") == 0 || (exists && !S_ISREG(status.st_mode))) {
        model_warn(self->model, "Nothing was written: '%s' does not name an ordinary file.", path);
    } else if (same_file(path, self->model->input->data->path)) {
        model_warn(self->model, "Nothing was written: %s is the data itself.", path);
    } else if (kind == FIGURE && same_file(numbers.path, self->model->input->data->path)) {
        model_warn(self->model, "Nothing was written: %s is the data itself.", numbers.path);
    } else if (exists) {
        ask_to_overwrite(self, &wanted);
    } else {
        write_now(self, &wanted);
    }
}

static void choose_kind(app *self, size_t kind) {
    static const char *const names[KINDS] = {"retecs-workspace.json", "retecs-trace.csv",
                                             "retecs-screen.txt",     "retecs-screen.svg",
                                             "retecs-figure.svg",     "retecs-runs.sh"};
    open_prompt(self, &(question){.label = "write to", .accept = accept_path, .tag = kind},
                names[kind]);
}

void write_workspace(app *self, const char *path) {
    if (path[0]) {
        accept_path(self, path, WORKSPACE);
    } else {
        choose_kind(self, WORKSPACE);
    }
}

static const menu_item items[KINDS] = {
    {'w', "workspace", "the runs and this position, for --workspace"},
    {'t', "trace", "every row of this run, as CSV"},
    {'s', "screenshot", "this screen as text"},
    {'v', "picture", "this screen as .svg, .png or .pdf"},
    {'f', "figure", "a chart, map or pane: .svg, .png or .pdf, and .csv"},
    {'c', "commands", "a script that reproduces the runs"},
};
static const menu write_menu = {"Write", items, KINDS, choose_kind, 0};

void open_write_menu(app *self, int unused) {
    open_menu(self, &write_menu);
}
