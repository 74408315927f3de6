#include "report/summary_figures.h"

#include <math.h>
#include <stdlib.h>

#include "base/number.h"
#include "report/summary_names.h"

/* Room for a line of a figure for each cell. */
typedef struct {
    const study_summary *summary;
    size_t first, count;
    line_name *names;
    const char **labels;
    estimate *values;
    double *runs;
} drawing;

static void draw_means(const drawing *self, report *to) {
    const study *const of = self->summary->of;
    for (size_t i = 0; i < self->count; i++) {
        self->labels[i] = self->names[i].text;
        self->values[i] = self->summary->cells[self->first + i].measures[of->tested];
    }
    char axis[200];
    snprintf(axis, sizeof axis, "%s: mean and 95%% interval over %s", title_of_measure(of->tested),
             counted(of->runs, "seed").text);
    report_intervals(
        to, &(interval_figure){name_of_data(of, self->first), axis, self->labels, self->values, self->count, false});
}

static void draw_differences(const drawing *self, report *to) {
    const study *const of = self->summary->of;
    const cell_summary *const cells = self->summary->cells + self->first;
    size_t lines = 0;
    bool one_baseline = true;
    for (size_t i = 0; i < self->count; i++) {
        one_baseline &= cells[i].baseline == cells->baseline;
        if (!cells[i].paired.count) continue;
        self->labels[lines] = self->names[i].text;
        self->values[lines++] = cells[i].paired;
    }
    char title[400], axis[200];
    snprintf(title, sizeof title, "%.200s: difference from %.100s", name_of_data(of, self->first),
             one_baseline ? self->names[cells->baseline - self->first].text : "each line's baseline");
    snprintf(axis, sizeof axis, "%s, paired by cycle: 95%% block-bootstrap interval", title_of_measure(of->tested));
    if (lines) report_intervals(to, &(interval_figure){title, axis, self->labels, self->values, lines, true});
}

/* Only lines that count the same cycles share an axis, and more than a few could not be told apart. */
static void draw_course(const drawing *self, report *to) {
    const study *const of = self->summary->of;
    const block_course *const courses = of->courses + self->first * of->runs;
    const size_t blocks = course_blocks(courses);
    if (self->count > MOST_FIGURE_SERIES || blocks < 2) return;
    for (size_t i = 0; i < self->count * of->runs; i++)
        if (courses[i].cycles != courses->cycles) return;
    double means[MOST_FIGURE_SERIES][MOST_BLOCKS], spreads[MOST_FIGURE_SERIES][MOST_BLOCKS];
    char title[400];
    snprintf(title, sizeof title, "%.200s: over time, with 95%% intervals over seeds", name_of_data(of, self->first));
    figure drawn = {
        FIGURE_POINTS, title,         "last CI cycle of the block", title_of_measure(of->tested),
        blocks,        courses->ends, .count = self->count,         .of_shares = measures[of->tested].is_share};
    for (size_t i = 0; i < self->count; i++) {
        for (size_t block = 0; block < blocks; block++) {
            for (size_t run = 0; run < of->runs; run++) {
                const block_course *const course = &courses[i * of->runs + run];
                self->runs[run] = course->sums[block] / course->weights[block];
            }
            const estimate found = estimate_mean(self->runs, of->runs);
            means[i][block] = found.mean;
            spreads[i][block] = found.ci95;
        }
        drawn.series[i] = (figure_series){self->names[i].text, i, means[i], spreads[i], false};
    }
    report_picture(to, &drawn);
}

void summary_figures(const study_summary *summary, size_t first, size_t end, report *to) {
    if (!to->html && !to->figure_folder) return;
    const size_t count = end - first;
    const drawing self = {summary,
                          first,
                          count,
                          allocate(count, sizeof *self.names, NULL),
                          allocate(count, sizeof *self.labels, NULL),
                          allocate(count, sizeof *self.values, NULL),
                          allocate(summary->of->runs, sizeof *self.runs, NULL)};
    const bool ok = self.names && self.labels && self.values && self.runs;
    to->failed |= !ok;
    if (ok) {
        for (size_t i = 0; i < count; i++) self.names[i] = name_of_cell(summary, first + i);
        draw_means(&self, to);
        draw_differences(&self, to);
        draw_course(&self, to);
    }
    free(self.names);
    free(self.labels);
    free(self.values);
    free(self.runs);
}
