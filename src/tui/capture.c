#include "tui/capture.h"

#include <string.h>

#include "base/abridge.h"
#include "report/picture.h"
#include "tui/export.h"
#include "tui/frame.h"
#include "tui/screenshot.h"
#include "tui/widgets/widgets.h"

void capture_screen(app *self, const char *path) {
    /* The screen as last drawn still shows the prompt that asked for the path. */
    draw_screen(self);

    retecs_error error;
    if (screenshot_write(path, &error)) {
        model_tell(self->model, "Wrote %s", path);
    } else {
        model_warn(self->model, "%s", error.message);
    }
}

/* A pane that is no chart or map is written as it looks, without numbers. */
static void write_focused_pane(app *self, const char *path) {
    if (!self->panes.focused) {
        model_warn(self->model, "Nothing was written: this screen has no chart with values. W "
                                "picks any pane to write.");
        return;
    }

    retecs_error error;
    if (screenshot_write_part(path, self->panes.area, &error)) {
        model_tell(self->model, "Wrote a picture of the pane to %s", path);
    } else {
        model_warn(self->model, "%s", error.message);
    }
}

/* Draws the screen twice, as export.h describes. Returns false if no drawing offers itself. */
static bool export_from_screen(app *self, export_job *job) {
    export_begin();
    draw_screen(self);
    if (!export_choose(job))
        return false;

    draw_screen(self);
    export_end();
    return true;
}

/* A small screen may have no room for the view's chart. Giving that the focus for a moment enlarges
 * it, so that it is drawn. */
static bool export_unseen_chart(app *self, export_job *job) {
    const pane_focus before = self->panes;
    if (before.focused || !before.first_chart)
        return false;

    self->panes.focused = before.first_chart;
    const bool offered = export_from_screen(self, job);
    self->panes = before;
    return offered;
}

static void make_title(const app *self, char *title, size_t size) {
    const explorer_model *const model = self->model;
    snprintf(title, size, "%s", model->input->data->name);

    const uint32_t test = model_selected_test(model);
    if (strcmp(views[self->view]->name, "test") == 0 && test != NO_NAME)
        text_append(title, size, ", test %s", name_in_sentence(&model->history->names, test).text);
}

void capture_figure(app *self, const char *path) {
    char title[400];
    make_title(self, title, sizeof title);
    retecs_error error = {0};
    export_job job = {.path = path, .title = title, .error = &error};

    const bool offered = export_from_screen(self, &job) || export_unseen_chart(self, &job);
    if (!offered) {
        write_focused_pane(self, path);
        return;
    }
    if (!job.written) {
        model_warn(self->model, "%s", error.message);
        return;
    }
    const int stem_length = (int)(picture_ending(path) - path);
    model_tell(self->model, "Wrote %s, and its numbers to %.*s.csv", path, stem_length, path);
}
