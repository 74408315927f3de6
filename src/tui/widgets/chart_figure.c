#include "tui/widgets/chart_figure.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "explorer/describe.h"
#include "report/figure_svg.h"
#include "tui/export.h"

enum { LONGEST_NAME = 80 };

/* A band becomes its middle and half its width. */
static void copy_series(const series *line, size_t end, time_window window, figure_series *copy,
                        double *values) {
    double *const spread = values + window.count;
    for (size_t i = 0; i < window.count; i++) {
        const size_t cycle = window.first + i;
        const double low = cycle < end ? line->values[cycle] : NAN;
        spread[i] = line->upper && cycle < end ? (line->upper[cycle] - low) / 2 : NAN;
        values[i] = line->upper ? low + spread[i] : low;
    }
    copy->values = values;
    copy->spread = line->upper ? spread : NULL;
    copy->dots = line->shape == SHAPE_DOTS && !line->upper;
}

static void name_series(const series *line, const explorer_model *model, char name[LONGEST_NAME]) {
    char run[2 * MAX_FORMULA] = "";
    if (line->described)
        describe_run(model, line->described, run, sizeof run);
    const bool said =
        line->described && strncmp(run, line->name.text, strlen(line->name.text)) == 0;
    name[0] = '\0';
    text_append(name, LONGEST_NAME, "%s%s%s", said ? "" : line->name.text,
                run[0] && !said ? ": " : "", run);
}

static bool shows_a_value(const chart *drawn, const explorer_model *model) {
    double low = INFINITY;
    double high = -INFINITY;
    for (size_t i = 0; i < drawn->count; i++) {
        const series line = series_in_sight(drawn, model, i);
        widen_range(line.values, line.count, &low, &high);
    }
    return low <= high;
}

static bool write_figure(const chart *drawn, const explorer_model *model, const export_job *job) {
    const time_window window = cycles_in_sight(model, drawn->ends_at_cursor);
    double *const storage =
        allocate(2 * window.count * MOST_FIGURE_SERIES, sizeof *storage, job->error);
    if (!storage)
        return false;
    char names[MOST_FIGURE_SERIES][LONGEST_NAME];
    figure result = {FIGURE_LINES,           .title = job->title,
                     .x_label = "CI cycle",  .y_label = drawn->title,
                     .points = window.count, .count = MIN(drawn->count, MOST_FIGURE_SERIES),
                     .skipped = window.first};
    for (size_t i = 0; i < result.count; i++) {
        const series *const line = &drawn->lines[drawn->count - 1 - i]; /* the last matters most */
        figure_series *const copy = &result.series[i];
        if (line == drawn->rival)
            result.rival = i;
        name_series(line, model, names[i]);
        *copy = (figure_series){.name = names[i], .colour = i};
        snprintf(copy->own_colour, sizeof copy->own_colour, "#%06x",
                 ink_print_rgb(line->colour) & 0xFFFFFFU);
        const size_t end = drawn->ends_at_cursor ? MIN(line->count, model->at.cycle) : line->count;
        copy_series(line, end, window, copy, storage + 2 * i * window.count);
    }
    const bool written = figure_write_files(job->path, &result, job->error);
    free(storage);
    return written;
}

void chart_offer_figure(const chart *drawn, const explorer_model *model, rect area) {
    if (!export_is_under_way() || !shows_a_value(drawn, model))
        return;
    export_job *const job = export_offer(drawn->centred ? EXPORT_DETAIL : EXPORT_CHART, area);
    if (job)
        job->written = write_figure(drawn, model, job);
}
