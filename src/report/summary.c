#include "report/summary.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "engine/agent.h"
#include "io/store/settings_io.h"
#include "io/text/text.h"
#include "report/overview.h"
#include "study/selection.h"

/* ---- The figures of a comparison, for one history's cells. */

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
        self->values[i] = self->summary->cells[self->first + i].means[of->tested];
    }
    char axis[200];
    snprintf(axis, sizeof axis, "%s: mean and 95%% interval over %s", title_of_metric(of->tested),
             counted(of->runs, "seed").text);
    report_intervals(to, &(interval_figure){name_of_data(self->summary, self->first).text, axis,
                                            self->labels, self->values, self->count, false});
}

static void draw_differences(const drawing *self, report *to) {
    const study *const of = self->summary->of;
    const cell_summary *const cells = self->summary->cells + self->first;
    size_t lines = 0;
    bool one_baseline = true;
    for (size_t i = 0; i < self->count; i++) {
        one_baseline &= cells[i].baseline == cells->baseline;
        if (!cells[i].paired.count)
            continue;
        self->labels[lines] = self->names[i].text;
        self->values[lines++] = cells[i].paired;
    }
    char title[400];
    char axis[200];
    snprintf(title, sizeof title, "%.200s: difference from %.100s",
             name_of_data(self->summary, self->first).text,
             one_baseline ? self->names[cells->baseline - self->first].text
                          : "each line's baseline");
    snprintf(axis, sizeof axis, "%s, paired by cycle: 95%% block-bootstrap interval",
             title_of_metric(of->tested));
    if (lines) {
        report_intervals(to,
                         &(interval_figure){title, axis, self->labels, self->values, lines, true});
    }
}

/* Only lines that count the same cycles share an axis, and more than a few could not be told apart.
 */
static void draw_series(const drawing *self, report *to) {
    const study *const of = self->summary->of;
    const block_series *const curves = of->curves + self->first * of->runs;
    const size_t blocks = series_blocks(curves);
    if (self->count > MOST_FIGURE_SERIES || blocks < 2)
        return;
    for (size_t i = 0; i < self->count * of->runs; i++) {
        if (curves[i].cycles != curves->cycles)
            return;
    }
    double means[MOST_FIGURE_SERIES][MOST_BLOCKS];
    double spreads[MOST_FIGURE_SERIES][MOST_BLOCKS];
    char title[400];
    snprintf(title, sizeof title, "%.200s: over time, with 95%% intervals over seeds",
             name_of_data(self->summary, self->first).text);
    figure drawn = {FIGURE_POINTS,
                    title,
                    "last CI cycle of the block",
                    title_of_metric(of->tested),
                    blocks,
                    curves->ends,
                    .count = self->count,
                    .of_shares = metric_table[of->tested].is_share,
                    .to_scale = true};
    for (size_t i = 0; i < self->count; i++) {
        for (size_t block = 0; block < blocks; block++) {
            for (size_t run = 0; run < of->runs; run++) {
                const block_series *const curve = &curves[i * of->runs + run];
                self->runs[run] = curve->sums[block] / curve->weights[block];
            }
            const estimate found = estimate_mean(self->runs, of->runs);
            means[i][block] = found.mean;
            spreads[i][block] = found.ci95;
        }
        drawn.series[i] =
            (figure_series){self->names[i].text, i, means[i], spreads[i], .dots = false};
    }
    report_picture(to, &drawn);
}

/* The means, the differences paired by cycle, and the learning curves. */
static void summary_figures(const study_summary *summary, size_t first, size_t end, report *to) {
    if (!to->html && !to->figure_folder)
        return;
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
        for (size_t i = 0; i < count; i++)
            self.names[i] = name_of_cell(summary, first + i);
        draw_means(&self, to);
        draw_differences(&self, to);
        draw_series(&self, to);
    }
    free(self.names);
    free(self.labels);
    free(self.values);
    free(self.runs);
}

/* ---- A study's summary as tables and figures for people to read. */

enum { MOST_DECIMALS = 6 };
enum { FEW_RUNS = 4 }; /* below which the exact test cannot reach 0.05 */

static size_t second_metric(const study_summary *summary) {
    return summary->of->tested == NAPFD_FAILING ? NAPFD_ALL : NAPFD_FAILING;
}

/* The same for a whole column, and enough for three digits of its least time. */
static int time_decimals(const study_summary *summary, size_t first, size_t end) {
    double least = 100;
    for (size_t cell = first; cell < end; cell++) {
        const double time = summary->cells[cell].means[FIRST_TIME].mean;
        if (time > 0)
            least = MIN(least, time);
    }
    return (int)MIN(2 - floor(log10(least)), MOST_DECIMALS);
}

static void add_p_value(const report *to, text_table *table, double p) {
    if (to->form && p < 0.001) {
        table_add(table, "<0.001");
    } else {
        table_add_number(table, to->form ? "%.3f" : "%.2g", p);
    }
}

/* Copies of two numbers are no sample: their p would shrink with --runs, whatever the gap. */
static bool is_beyond_testing(const study_summary *summary, size_t cell) {
    const cell_summary *const line = &summary->cells[cell];
    const size_t tested = summary->of->tested;
    return line->baseline != cell && line->means[tested].deviation == 0 &&
           summary->cells[line->baseline].means[tested].deviation == 0;
}

static void report_means(const study_summary *summary, size_t first, size_t end, report *to) {
    const study *const of = summary->of;
    const size_t shown[] = {of->tested, second_metric(summary), RECALL, APFDC, FIRST_TIME};
    text_table table = {.columns = 1 + COUNT_OF(shown) + 2};
    table_caption(&table,
                  "%s: means, with 95%% intervals over the seeds (%s). A12 and p compare %s with "
                  "the baseline.",
                  name_of_data(summary, first).text, conditions_of(summary).text,
                  title_of_metric(of->tested));
    table_add(&table, "%s", "");
    for (size_t i = 0; i < COUNT_OF(shown); i++)
        table_add(&table, "%s", metric_heading(to, shown[i]));
    table_add(&table, "A12");
    table_add(&table, "p (Holm)");
    const short_text time_format = short_format("%%.%df", time_decimals(summary, first, end));
    uint32_t *const order = lines_in_order(summary->of, first, end - first, false, to);
    for (size_t place = 0; order && place < end - first; place++) {
        const size_t cell = first + order[place];
        const cell_summary *const line = &summary->cells[cell];
        table_add(&table, "%s", name_of_cell(summary, cell).text);
        table_add_estimate(&table, line->means[of->tested]);
        estimate second = line->means[second_metric(summary)];
        if (to->form == AS_LATEX)
            second.ci95 = NAN; /* a page has no room for it */
        table_add_estimate(&table, second);
        table_add_number(&table, "%.3f", line->means[RECALL].mean);
        table_add_number(&table, "%.3f", line->means[APFDC].mean);
        table_add_number(&table, time_format.text, line->means[FIRST_TIME].mean);
        table_add_number(&table, "%.2f", line->against.a12);
        if (line->baseline == cell) {
            table_add(&table, "baseline");
        } else if (is_beyond_testing(summary, cell)) {
            table_add(&table, "no spread");
        } else {
            add_p_value(to, &table, line->holm);
        }
    }
    free(order);
    report_table(to, &table);
}

/* Enough to see on which side of 0 each interval ends. */
static int difference_decimals(const study_summary *summary, size_t first, size_t end) {
    int decimals = 3;
    for (size_t cell = first; cell < end; cell++) {
        const estimate gap = summary->cells[cell].paired;
        const double nearest = fabs(fabs(gap.mean) - gap.ci95);
        while (decimals < MOST_DECIMALS && nearest > 0 && nearest < 0.5 / pow(10, decimals))
            decimals++;
    }
    return decimals;
}

static void report_differences(const study_summary *summary, size_t first, size_t end, report *to) {
    const size_t tested = summary->of->tested;
    bool any = false;
    for (size_t cell = first; cell < end; cell++)
        any |= summary->cells[cell].paired.count != 0;
    if (!any)
        return;
    const int decimals = difference_decimals(summary, first, end);
    const char *const headings[] = {"paired by cycle", "minus", metric_heading(to, tested),
                                    "95% over cycles", "cycles"};
    text_table table = {.columns = COUNT_OF(headings)};
    table_caption(
        &table, "%s: differences in %s, paired by cycle, with block-bootstrap intervals (%s).",
        name_of_data(summary, first).text, title_of_metric(tested), conditions_of(summary).text);
    for (size_t i = 0; i < COUNT_OF(headings); i++)
        table_add(&table, "%s", headings[i]);
    uint32_t *const order = lines_in_order(summary->of, first, end - first, false, to);
    for (size_t place = 0; order && place < end - first; place++) {
        const size_t cell = first + order[place];
        const estimate gap = summary->cells[cell].paired;
        if (!gap.count)
            continue;
        table_add(&table, "%s", name_of_cell(summary, cell).text);
        table_add(&table, "%s", name_of_cell(summary, summary->cells[cell].baseline).text);
        table_add(&table, "%+.*f", decimals, gap.mean);
        if (isnan(gap.ci95)) {
            table_add(&table, "%s", "");
        } else {
            table_add(&table, "%+.*f to %+.*f", decimals, gap.mean - gap.ci95, decimals,
                      gap.mean + gap.ci95);
        }
        table_add(&table, "%zu", gap.count);
    }
    free(order);
    report_table(to, &table);
}

static void report_unequal_knowledge(const study_summary *summary, report *to) {
    const study *const of = summary->of;
    const char *denied = NULL;
    const study_cell *recorded = NULL;
    for (const study_cell *cell = of->cells; cell < of->cells + of->cell_count; cell++) {
        if (!recorded && cell->settings.knowledge == KNOWLEDGE_RECORDED)
            recorded = cell;
        if (cell->settings.agent->flags & RETECS_REAL_KNOWLEDGE)
            denied = cell->settings.agent->name;
    }
    if (recorded && denied) {
        report_text(to,
                    "On %s the lines do not know the same: %s never uses recorded knowledge. Give "
                    "--knowledge past to compare like with like.",
                    name_of_history(summary, recorded->data).text, denied);
    }
}

static void report_across(const study_summary *summary, report *to) {
    const study *const of = summary->of;
    const char *const headings[] = {
        metric_heading(to, of->tested), "against", "wins", "losses", "undecided", "mean rank"};
    text_table table = {.columns = COUNT_OF(headings)};
    table_caption(&table,
                  "%s over %zu histories (%s). A win or a loss is a history whose paired interval "
                  "excludes 0.",
                  title_of_metric(of->tested), (size_t)of->paths.count,
                  conditions_of(summary).text);
    for (size_t i = 0; i < COUNT_OF(headings); i++)
        table_add(&table, "%s", headings[i]);
    uint32_t *const order = lines_in_order(of, 0, summary_combinations(summary), true, to);
    for (size_t place = 0; order && place < summary_combinations(summary); place++) {
        const size_t i = order[place];
        const standing found = summary_standing(summary, i);
        const size_t counts[] = {found.wins, found.losses, found.undecided};
        const size_t baseline = summary->cells[i].baseline;
        table_add(&table, "%s", name_of_combination(summary, i).text);
        table_add(&table, "%s", baseline == i ? "" : name_of_combination(summary, baseline).text);
        for (size_t k = 0; k < COUNT_OF(counts); k++)
            table_add_number(&table, "%.0f", baseline == i ? NAN : (double)counts[k]);
        table_add_number(&table, "%.2f", found.mean_rank);
    }
    free(order);
    report_input(to, 2, short_format("Over %zu histories", (size_t)of->paths.count).text);
    report_table(to, &table);
}

static void report_data_set(const study_summary *summary, size_t first, size_t end, report *to) {
    const study *const of = summary->of;
    report_input(to, 2,
                 to->form ? name_of_data(summary, first).text
                          : names_get(&of->paths, of->cells[first].data));
    summary_figures(summary, first, end, to);
    report_means(summary, first, end, to);
    report_differences(summary, first, end, to);
}

void summary_report(const study_summary *summary, report *to) {
    const study *const of = summary->of;
    /* A terminal would scroll past the answer, so there the overview stands for each history's
     * tables. */
    const bool brief = !to->form && !to->html && summary_combinations(summary) > LARGE_GRID;
    if (to->form != AS_LATEX)
        report_text(to, "%s.", conditions_of(summary).text);
    report_overview(summary, to);
    for (size_t first = 0, end = 0; first < of->cell_count; first = end) {
        while (end < of->cell_count && of->cells[end].data == of->cells[first].data)
            end++;
        if (brief) {
            summary_figures(summary, first, end, to);
        } else {
            report_data_set(summary, first, end, to);
        }
    }
    if (summary_combinations(summary))
        report_across(summary, to);
    if (summary_combinations(summary))
        report_ranks(summary, to);
    report_unequal_knowledge(summary, to);
    if (of->runs < FEW_RUNS && of->cell_count > of->paths.count && !brief) {
        report_text(to, "With so few runs the p values say nothing: no gap, however large, could "
                        "be significant.");
    }
    bool untested = false;
    for (size_t cell = 0; cell < of->cell_count; cell++)
        untested |= is_beyond_testing(summary, cell);
    if (untested && !brief) {
        report_text(to, "No spread: neither the line nor its baseline varies by seed, so go by the "
                        "paired interval.");
    }
    if (brief) {
        report_text(
            to, "A win or a loss is a history whose interval, paired by cycle, excludes 0. "
                "--format csv has every line's intervals and tests, and --explore a map of them.");
    } else {
        report_text(
            to,
            "± (95%%), A12 and p (Mann-Whitney on %s, with Holm's correction) cover only the luck "
            "of the seed. Paired intervals cover that of the cycles, uncorrected; a win or a loss "
            "is one that excludes 0. %s leaves out cycles in which no failure was found.",
            metric_heading(to, of->tested), metric_heading(to, FIRST_TIME));
    }
}

void report_provenance(report *to, const study *of, const retecs_settings *settings,
                       const bool *varies, char *const *words) {
    report_heading(to, 2, "To reproduce");
    report_command(to, words);
    report_text(to, "retecs %s, %s of each combination, with seeds counted up from the first.",
                RETECS_VERSION, counted(of->runs, "run").text);
    text_table data = {.columns = 2};
    text_table values = {.columns = 2};
    table_add(&data, "data");
    table_add(&data, "SHA-256");
    for (size_t cell = 0; cell < of->cell_count; cell++) {
        if (cell && of->cells[cell].data == of->cells[cell - 1].data)
            continue;
        table_add(&data, "%s", names_get(&of->paths, of->cells[cell].data));
        table_add(&data, "%s", of->cells[cell].hash.hex);
    }
    report_table(to, &data);
    table_add(&values, "setting");
    table_add(&values, "value");
    FOR_EACH_SETTING(which, settings) {
        if (!setting_is_shown(which, settings) && !(varies && varies[which->index]))
            continue;
        table_add(&values, "%s", which->name);
        table_add(&values, "%s",
                  varies && varies[which->index] ? "varies, as shown above"
                                                 : setting_format(which, settings).text);
    }
    report_table(to, &values);
}

/* ---- A study's summary as CSV and JSON. */

enum { JSON_VERSION = 1, FIRST_FIGURES = 14, DIFFERENCE_FIGURES = 3 };
enum { MOST_FIGURES = FIRST_FIGURES + MOST_METRICS + DIFFERENCE_FIGURES };

/* This many metrics were released before the difference's columns. Any further one comes after
 * those, so that they keep their places. */
enum { METRICS_BEFORE_DIFFERENCE = 12 };

/* Returns how many there are. */
static size_t list_figures(const study_summary *summary, size_t cell, retecs_named_value *figures) {
    const cell_summary *const line = &summary->cells[cell];
    const estimate *const means = line->means;
    const retecs_named_value all[FIRST_FIGURES] = {{"runs", (double)summary->of->runs},
                                                   {"napfd_all", means[NAPFD_ALL].mean},
                                                   {"napfd_failing", means[NAPFD_FAILING].mean},
                                                   {"ci95", means[NAPFD_FAILING].ci95},
                                                   {"ci95_all", means[NAPFD_ALL].ci95},
                                                   {"recall", means[RECALL].mean},
                                                   {"apfdc", means[APFDC].mean},
                                                   {"first_rank", means[FIRST_RANK].mean},
                                                   {"first_time", means[FIRST_TIME].mean},
                                                   {"baseline", (double)line->baseline + 1},
                                                   {"u", line->against.u},
                                                   {"p", line->against.p},
                                                   {"p_holm", line->holm},
                                                   {"a12", line->against.a12}};
    memcpy(figures, all, sizeof all);
    size_t count = FIRST_FIGURES;
    for (size_t i = BASIC_METRICS; i < METRICS_BEFORE_DIFFERENCE; i++)
        figures[count++] = named_value(metric_table[i].name, means[i].mean);
    figures[count++] = named_value("difference", line->paired.mean);
    figures[count++] = named_value("difference_low", line->paired.mean - line->paired.ci95);
    figures[count++] = named_value("difference_high", line->paired.mean + line->paired.ci95);
    for (size_t i = METRICS_BEFORE_DIFFERENCE; i < metric_count; i++)
        figures[count++] = named_value(metric_table[i].name, means[i].mean);
    return count;
}

void summary_write_csv(const study_summary *summary, FILE *out) {
    retecs_named_value figures[MOST_FIGURES];
    const size_t figure_count = list_figures(summary, 0, figures);
    fputs("data", out);
    FOR_EACH_SETTING(which, NULL)
        if (!which->optional)
            fprintf(out, ",%s", setting_key(which).text);
    for (size_t i = 0; i < figure_count; i++)
        fprintf(out, "%s,%s", i == FIRST_FIGURES ? ",sees_verdicts" : "", figures[i].name);
    study_write_further(summary->of, NULL, out);
    fputc('\n', out);
    for (size_t cell = 0; cell < summary->of->cell_count; cell++) {
        const study_cell *const each = &summary->of->cells[cell];
        write_csv_cleaned(out, names_get(&summary->of->paths, each->data));
        FOR_EACH_SETTING(which, NULL) {
            if (which->optional)
                continue;
            fputc(',', out);
            write_csv(out, setting_format(which, &each->settings).text);
        }
        list_figures(summary, cell, figures);
        for (size_t i = 0; i < figure_count; i++) {
            fprintf(out, "%s,%s",
                    i != FIRST_FIGURES         ? ""
                    : cell_sees_verdicts(each) ? ",1"
                                               : ",0",
                    isnan(figures[i].value) ? "" : number_text(figures[i].value).text);
        }
        study_write_further(summary->of, &each->settings, out);
        fputc('\n', out);
    }
}

bool summary_write_json(const study_summary *summary, FILE *out, retecs_error *error) {
    json_builder json = json_start("retecs-comparison", JSON_VERSION);
    json_add_string(&json, json.root, "retecs", RETECS_VERSION);
    cJSON *const results = json_add(&json, json.root, "results", cJSON_CreateArray());
    for (size_t cell = 0; cell < summary->of->cell_count; cell++) {
        const study_cell *const each = &summary->of->cells[cell];
        cJSON *const object = json_add(&json, results, NULL, cJSON_CreateObject());
        json_add_string(&json, object, "data", names_get(&summary->of->paths, each->data));
        json_add_string(&json, object, "data_sha256", each->hash.hex);
        retecs_settings settings = each->settings;
        settings.reward_file[0] = '\0'; /* merged shards know only the formula */
        settings_to_json(&json, object, "settings", &settings);
        json_add(&json, object, "sees_verdicts", cJSON_CreateBool(cell_sees_verdicts(each)));
        retecs_named_value figures[MOST_FIGURES];
        const size_t figure_count = list_figures(summary, cell, figures);
        json_add_numbers(&json, object, figures, figure_count);
    }
    json_add_string(&json, json.root, "metric", metric_table[summary->of->tested].name);
    cJSON *const across = json_add(&json, json.root, "across", cJSON_CreateArray());
    for (size_t i = 0; i < summary_combinations(summary); i++) {
        const standing found = summary_standing(summary, i);
        const retecs_named_value values[] = {{"line", (double)i + 1},
                                             {"wins", (double)found.wins},
                                             {"losses", (double)found.losses},
                                             {"undecided", (double)found.undecided},
                                             {"mean_rank", found.mean_rank}};
        json_add_numbers(&json, json_add(&json, across, NULL, cJSON_CreateObject()), values,
                         COUNT_OF(values));
    }
    overview_to_json(summary, &json);
    return json_write(&json, out, error);
}
