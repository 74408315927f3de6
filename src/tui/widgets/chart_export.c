#include "tui/widgets/chart_export.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "explorer/describe.h"
#include "report/figure_files.h"

enum { LONGEST_NAME = 80 };

static struct {
    bool wanted;
    int cells; /* of the chart held */
    figure drawn;
    char quantity[128];
    char names[MOST_FIGURE_SERIES][LONGEST_NAME];
    double *storage;
} held;

void chart_export_begin(void) {
    held.wanted = true;
    held.cells = 0;
}

/* A band becomes its middle and half its width. */
static void copy_series(const series *line, size_t end, time_window window, figure_series *copy, double *values) {
    double *const spread = values + window.count;
    for (size_t i = 0; i < window.count; i++) {
        const size_t cycle = window.first + i;
        const double low = cycle < end ? line->values[cycle] : NAN;
        spread[i] = line->upper && cycle < end ? (line->upper[cycle] - low) / 2 : NAN;
        values[i] = line->upper ? low + spread[i] : low;
    }
    copy->values = values;
    copy->spread = line->upper ? spread : NULL;
    copy->dots = line->style == PLOT_DOTS && !line->upper;
}

static void name_series(const series *line, const explorer_model *model, char name[LONGEST_NAME]) {
    char run[2 * MAX_FORMULA] = "";
    if (line->described) describe_run(model, line->described, run, sizeof run);
    const bool said = line->described && strncmp(run, line->name.text, strlen(line->name.text)) == 0;
    name[0] = '\0';
    text_append(name, LONGEST_NAME, "%s%s%s", said ? "" : line->name.text, run[0] && !said ? ": " : "", run);
}

void chart_export_offer(const chart *drawn, const explorer_model *model, time_window window, rect area) {
    if (!held.wanted || area.w * area.h <= held.cells || !RESIZE(held.storage, 2 * window.count * MOST_FIGURE_SERIES))
        return;
    held.cells = area.w * area.h;
    snprintf(held.quantity, sizeof held.quantity, "%s", drawn->title);
    held.drawn = (figure){FIGURE_LINES,
                          .x_label = "CI cycle",
                          .y_label = held.quantity,
                          .points = window.count,
                          .count = MIN(drawn->count, MOST_FIGURE_SERIES),
                          .skipped = window.first};
    for (size_t i = 0; i < held.drawn.count; i++) {
        const series *const line = &drawn->lines[drawn->count - 1 - i]; /* the last is drawn on top, and matters most */
        figure_series *const copy = &held.drawn.series[i];
        name_series(line, model, held.names[i]);
        *copy = (figure_series){.name = held.names[i], .colour = i};
        for (size_t k = 0; line->upper && k < i; k++)
            if (drawn->lines[drawn->count - 1 - k].colour == line->colour) copy->colour = k;
        copy_series(line, drawn->ends_at_cursor ? MIN(line->count, model->at.cycle) : line->count, window, copy,
                    held.storage + 2 * i * window.count);
    }
}

bool chart_export_end(const char *stem, const char *title, retecs_error *error) {
    held.drawn.title = title;
    const bool ok = held.cells ? figure_write_files(stem, &held.drawn, error)
                               : FAIL(error, "Nothing was written: this screen has no chart");
    free(held.storage);
    held.storage = NULL;
    held.wanted = false;
    return ok;
}
