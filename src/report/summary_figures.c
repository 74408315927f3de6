#include "report/summary_figures.h"

#include <stdlib.h>

#include "base/number.h"

/* The cells of one history, and scratch space for drawing them. */
typedef struct {
    const study_summary *summary;
    size_t first, count; /* of the cells */
    line_name *names;    /* by cell, counted from `first` */
    /* Scratch space: a line of a figure for each cell, and a value for each run. */
    const char **labels;
    estimate *values;
    double *run_values;
} drawing;

static void draw_means(const drawing *self, report *to) {
    const study *const finished = self->summary->study;
    for (size_t i = 0; i < self->count; i++) {
        self->labels[i] = self->names[i].text;
        self->values[i] = self->summary->cells[self->first + i].means[finished->tested];
    }

    const line_name title = name_of_cell_history(self->summary, self->first);
    char axis[200];
    snprintf(axis, sizeof axis, "%s: mean and 95%% interval over %s",
             title_of_metric(finished->tested), counted(finished->runs, "seed").text);
    const interval_figure drawn = {
        .title = title.text,
        .axis = axis,
        .names = self->labels,
        .values = self->values,
        .count = self->count,
    };
    report_intervals(to, &drawn);
}

static const char *name_of_baseline(const drawing *self) {
    const cell_summary *const cells = self->summary->cells + self->first;
    for (size_t i = 1; i < self->count; i++) {
        if (cells[i].baseline != cells[0].baseline)
            return "each line's baseline";
    }
    return self->names[cells[0].baseline - self->first].text;
}

static void draw_differences(const drawing *self, report *to) {
    size_t lines = 0;
    for (size_t i = 0; i < self->count; i++) {
        const estimate difference = self->summary->cells[self->first + i].paired;
        if (!difference.count)
            continue;
        self->labels[lines] = self->names[i].text;
        self->values[lines] = difference;
        lines++;
    }
    if (!lines)
        return;

    char title[400];
    snprintf(title, sizeof title, "%.200s: difference from %.100s",
             name_of_cell_history(self->summary, self->first).text, name_of_baseline(self));
    char axis[200];
    snprintf(axis, sizeof axis, "%s, paired by cycle: 95%% block-bootstrap interval",
             title_of_metric(self->summary->study->tested));
    const interval_figure drawn = {
        .title = title,
        .axis = axis,
        .names = self->labels,
        .values = self->values,
        .count = lines,
        .of_differences = true,
    };
    report_intervals(to, &drawn);
}

/* Only curves that count the same cycles can share an axis. */
static bool have_same_cycles(const block_series *curves, size_t count) {
    for (size_t i = 1; i < count; i++) {
        if (curves[i].cycles != curves[0].cycles)
            return false;
    }
    return true;
}

/* `curves` are those of one cell's runs. */
static estimate estimate_block(const drawing *self, const block_series *curves, size_t block) {
    const size_t runs = self->summary->study->runs;
    for (size_t run = 0; run < runs; run++)
        self->run_values[run] = curves[run].sums[block] / curves[run].weights[block];
    return estimate_mean(self->run_values, runs);
}

static void draw_learning_curves(const drawing *self, report *to) {
    const study *const finished = self->summary->study;
    const block_series *const curves = finished->series + self->first * finished->runs;
    const size_t blocks = series_blocks(curves);
    /* More than a few lines could not be told apart. */
    if (self->count > MOST_FIGURE_SERIES || blocks < 2)
        return;
    if (!have_same_cycles(curves, self->count * finished->runs))
        return;

    char title[400];
    snprintf(title, sizeof title, "%.200s: over time, with 95%% intervals over seeds",
             name_of_cell_history(self->summary, self->first).text);
    figure drawn = {
        .kind = FIGURE_POINTS,
        .title = title,
        .x_label = "last CI cycle of the block",
        .y_label = title_of_metric(finished->tested),
        .points = blocks,
        .ticks = curves->ends,
        .count = self->count,
        .of_shares = metric_table[finished->tested].is_share,
        .to_scale = true,
    };

    double means[MOST_FIGURE_SERIES][MOST_BLOCKS];
    double spreads[MOST_FIGURE_SERIES][MOST_BLOCKS];
    for (size_t i = 0; i < self->count; i++) {
        for (size_t block = 0; block < blocks; block++) {
            const estimate score = estimate_block(self, curves + i * finished->runs, block);
            means[i][block] = score.mean;
            spreads[i][block] = score.ci95;
        }
        drawn.series[i] = (figure_series){
            .name = self->names[i].text, .colour = i, .values = means[i], .spread = spreads[i]};
    }
    report_picture(to, &drawn);
}

static void draw_figures(const drawing *self, report *to) {
    for (size_t i = 0; i < self->count; i++)
        self->names[i] = name_of_cell(self->summary, self->first + i);
    draw_means(self, to);
    draw_differences(self, to);
    draw_learning_curves(self, to);
}

void summary_figures(const study_summary *summary, size_t first, size_t end, report *to) {
    if (!to->html && !to->figure_folder)
        return;
    drawing self = {.summary = summary, .first = first, .count = end - first};
    self.names = allocate(self.count, sizeof *self.names, NULL);
    self.labels = allocate(self.count, sizeof *self.labels, NULL);
    self.values = allocate(self.count, sizeof *self.values, NULL);
    self.run_values = allocate(summary->study->runs, sizeof *self.run_values, NULL);

    if (self.names && self.labels && self.values && self.run_values) {
        draw_figures(&self, to);
    } else {
        to->failed = true;
    }

    free(self.names);
    free(self.labels);
    free(self.values);
    free(self.run_values);
}
