#include "tui/widgets/chart_figure.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "explorer/describe.h"
#include "report/figure_svg.h"
#include "tui/export.h"

enum { LONGEST_NAME = 80 };

/* Copies the window's values into `storage`, which has room for two numbers a cycle. Cycles from
 * `end` on are gaps. A band becomes its middle and half its width. */
static void copy_values(const series *line, size_t end, time_window window, figure_series *copy,
                        double *storage) {
    double *const values = storage;
    double *const spread = storage + window.count;
    for (size_t i = 0; i < window.count; i++) {
        const size_t cycle = window.first + i;
        if (cycle >= end) {
            values[i] = NAN;
            spread[i] = NAN;
        } else if (line->upper) {
            spread[i] = (line->upper[cycle] - line->values[cycle]) / 2;
            values[i] = line->values[cycle] + spread[i];
        } else {
            values[i] = line->values[cycle];
        }
    }
    copy->values = values;
    copy->spread = line->upper ? spread : NULL;
    copy->dots = line->shape == SHAPE_DOTS && !line->upper;
}

/* Adds the description of the series' run to its name, unless the one starts with the other. */
static void name_series(const series *line, const explorer_model *model, char name[LONGEST_NAME]) {
    const char *const label = line->name.text;
    char description[2 * MAX_FORMULA] = "";
    if (line->recipe)
        describe_run(model, line->recipe, description, sizeof description);

    name[0] = '\0';
    if (!description[0]) {
        text_append(name, LONGEST_NAME, "%s", label);
    } else if (strncmp(description, label, strlen(label)) == 0) {
        text_append(name, LONGEST_NAME, "%s", description);
    } else {
        text_append(name, LONGEST_NAME, "%s: %s", label, description);
    }
}

static bool shows_a_value(const chart *self, const explorer_model *model) {
    double low = INFINITY;
    double high = -INFINITY;
    for (size_t i = 0; i < self->count; i++) {
        const series line = series_in_sight(self, model, i);
        widen_range(line.values, line.count, &low, &high);
    }
    return low <= high;
}

static bool write_figure(const chart *self, const explorer_model *model, const export_job *job) {
    const time_window window = cycles_in_sight(model, self->ends_at_cursor);
    const size_t per_series = 2 * window.count;
    double *const storage = allocate(per_series * MOST_FIGURE_SERIES, sizeof *storage, job->error);
    if (!storage)
        return false;

    char names[MOST_FIGURE_SERIES][LONGEST_NAME];
    figure result = {
        .kind = FIGURE_LINES,
        .title = job->title,
        .x_label = "CI cycle",
        .y_label = self->title,
        .points = window.count,
        .count = MIN(self->count, MOST_FIGURE_SERIES),
        .skipped = window.first,
    };
    for (size_t i = 0; i < result.count; i++) {
        /* A chart's last series matters most, so it is the figure's first. */
        const series *const line = &self->series[self->count - 1 - i];
        if (line == self->rival)
            result.rival = i;
        name_series(line, model, names[i]);

        figure_series *const copy = &result.series[i];
        *copy = (figure_series){.name = names[i], .colour = i};
        snprintf(copy->own_colour, sizeof copy->own_colour, "#%06x",
                 ink_print_rgb(line->colour) & 0xFFFFFFU);
        const size_t end = self->ends_at_cursor ? MIN(line->count, model->at.cycle) : line->count;
        copy_values(line, end, window, copy, storage + i * per_series);
    }

    const bool written = figure_write_files(job->path, &result, job->error);
    free(storage);
    return written;
}

void chart_offer_figure(const chart *self, const explorer_model *model, rect area) {
    if (!export_is_under_way() || !shows_a_value(self, model))
        return;
    const export_kind kind = self->centred ? EXPORT_DETAIL : EXPORT_CHART;
    export_job *const job = export_offer(kind, area);
    if (job)
        job->written = write_figure(self, model, job);
}
