/* Writing a workspace, a trace or a screenshot: choose what, name the file, agree to overwrite. */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "explorer/work.h"
#include "tui/actions.h"
#include "tui/dialogs/dialogs.h"
#include "tui/screenshot.h"
#include "tui/views/views.h"
#include "tui/workspace.h"

enum { WORKSPACE, TRACE, TEXT_SHOT, SVG_SHOT, KINDS };

static void write_now(app *self) {
    const char *const path = self->writing.path;
    retecs_error error;
    bool ok;
    if (self->writing.kind == WORKSPACE) {
        ok = workspace_save(self, path, &error);
    } else if (self->writing.kind == TRACE) {
        ok = work_start_trace(self, path, &error);
    } else {
        draw_screen(self); /* without the prompt */
        ok = screenshot_write(path, &error);
    }
    if (!ok)
        app_warn(self, "%s", error.message);
    else if (self->writing.kind != TRACE)
        app_tell(self, "Wrote %s", path);
}

static void draw_question(app *self, rect screen) {
    pen at = pen_in(dialog_frame(self, screen, 66, 2, "Overwrite?", " y overwrites, any other key keeps it "));
    put_short(&at, TEXT, at.area.w, self->writing.path);
    next_line(&at);
    put(&at, WARNING, "exists already.");
}

static void question_key(app *self, int key) {
    self->open = NULL;
    if (key == 'y' || key == 'Y')
        write_now(self);
    else
        app_tell(self, "Nothing was written.");
}

static void accept_path(app *self, const char *text) {
    static const dialog question = {draw_question, question_key};
    const char *const home = getenv("HOME");
    const bool from_home = home && strncmp(text, "~/", 2) == 0;
    char *const path = self->writing.path;
    snprintf(path, sizeof self->writing.path, "%s%s", from_home ? home : "", text + from_home);
    struct stat status;
    const bool exists = stat(path, &status) == 0;
    if (!path[0] || strcmp(path, "-") == 0 || (exists && !S_ISREG(status.st_mode)))
        app_warn(self, "Nothing was written: '%s' does not name an ordinary file.", path);
    else if (same_file(path, self->source->data->path))
        app_warn(self, "Nothing was written: %s is the data itself.", path);
    else if (exists)
        dialog_open(self, &question);
    else
        write_now(self);
}

static void choose_kind(app *self, size_t kind) {
    static const char *const names[KINDS] = {"retecs-workspace.json", "retecs-trace.csv", "retecs-screen.txt",
                                             "retecs-screen.svg"};
    self->writing.kind = kind;
    open_prompt(self, &(prompt){.label = "write to", .accept = accept_path}, names[kind]);
}

static const menu_item items[KINDS] = {
    {'w', "workspace", "the runs and this position, for --workspace"},
    {'t', "trace", "every row of this run, as CSV"},
    {'s', "screenshot", "this screen as text"},
    {'v', "SVG", "this screen as a picture"},
};
static const menu write_menu = {"Write", items, KINDS, choose_kind};

void open_write_menu(app *self, int unused) {
    open_menu(self, &write_menu);
}
