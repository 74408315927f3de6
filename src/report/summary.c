#include "report/summary.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "engine/agent.h"
#include "io/store/settings_io.h"
#include "io/text/text.h"

/* ---- What a comparison calls its lines, histories and measures. */

/* A preset stands for the settings that it sets. */
static bool is_said_by_preset(const study_summary *summary, const setting *which, const retecs_settings *settings) {
    const bool preset_varies = summary->varies[0];
    retecs_settings by_preset = *settings;
    settings_apply_preset(&by_preset);
    return preset_varies && !setting_differs(which, &by_preset, settings) &&
           (settings_preset_covers(which) || (settings->preset == PRESET_PRACTICAL && which->practical));
}

/* What sets a cell apart from the others; the agent if nothing does. */
static line_name name_of_cell(const study_summary *summary, size_t cell) {
    const study_cell *const named = &summary->of->cells[cell];
    const retecs_settings *const settings = &named->settings;
    line_name name = {""};
    FOR_EACH_SETTING(which, settings) {
        if (!summary->varies[which->index] || is_said_by_preset(summary, which, settings) ||
            (which->type == SET_POLICY && !setting_applies(which, settings)))
            continue;
        const bool speaks_for_itself = setting_choice(which, 0) && !which->optional && which->type != SET_BOOLEAN;
        text_append(name.text, sizeof name.text, "%s%s%s%s", name.text[0] ? ", " : "",
                    speaks_for_itself ? "" : which->name, speaks_for_itself ? "" : " ",
                    setting_format(which, settings).text);
    }
    if (!name.text[0]) text_append(name.text, sizeof name.text, "%s", settings->agent->name);
    if (cell_sees_verdicts(named)) text_append(name.text, sizeof name.text, " (sees verdicts)");
    if (named->leaks) text_append(name.text, sizeof name.text, " (a column leaks verdicts)");
    return name;
}

/* The same, for its combination of settings on all histories.
 * `auto` knowledge may come out differently on each history. */
static line_name name_of_combination(const study_summary *summary, size_t combination) {
    const study_cell *const cells = summary->of->cells;
    study_summary shown = *summary;
    for (size_t cell = combination; cell < summary->of->cell_count; cell += summary_combinations(summary))
        if (cells[cell].settings.knowledge != cells[combination].settings.knowledge)
            shown.varies[setting_find("knowledge", NULL)->index] = false;
    return name_of_cell(&shown, combination);
}

static const char *file_name(const char *path) {
    const char *const slash = strrchr(path, '/');
    return slash && slash[1] ? slash + 1 : path;
}

/* The file's name, or its path if another history has that name too. */
static const char *name_of_data(const study *of, size_t cell) {
    const char *const path = names_get(&of->paths, of->cells[cell].data);
    for (uint32_t other = 0; other < of->paths.count; other++)
        if (other != of->cells[cell].data && strcmp(file_name(names_get(&of->paths, other)), file_name(path)) == 0)
            return path;
    return file_name(path);
}

/* For a figure or a caption. */
static const char *title_of_measure(size_t measure) {
    if (measure == NAPFD_FAILING) return "NAPFD over failing cycles";
    return measure == NAPFD_ALL ? "NAPFD over all cycles" : measures[measure].title;
}

const char *measure_heading(const report *to, size_t measure) {
    static const char *const short_titles[MEASURE_COUNT] = {[NAPFD_FAILING] = "NAPFD (failing)",
                                                            [NAPFD_ALL] = "NAPFD (all)",
                                                            [FIRST_RANK] = "First rank",
                                                            [FIRST_TIME] = "First time",
                                                            [NAPFD_FIRST] = "NAPFD (first)"};
    if (!to->form) return measures[measure].mean_name;
    return short_titles[measure] ? short_titles[measure] : measures[measure].title;
}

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
static void draw_series(const drawing *self, report *to) {
    const study *const of = self->summary->of;
    const block_series *const curves = of->curves + self->first * of->runs;
    const size_t blocks = series_blocks(curves);
    if (self->count > MOST_FIGURE_SERIES || blocks < 2) return;
    for (size_t i = 0; i < self->count * of->runs; i++)
        if (curves[i].cycles != curves->cycles) return;
    double means[MOST_FIGURE_SERIES][MOST_BLOCKS], spreads[MOST_FIGURE_SERIES][MOST_BLOCKS];
    char title[400];
    snprintf(title, sizeof title, "%.200s: over time, with 95%% intervals over seeds", name_of_data(of, self->first));
    figure drawn = {
        FIGURE_POINTS, title,        "last CI cycle of the block", title_of_measure(of->tested),
        blocks,        curves->ends, .count = self->count,         .of_shares = measures[of->tested].is_share};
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
        drawn.series[i] = (figure_series){self->names[i].text, i, means[i], spreads[i], false};
    }
    report_picture(to, &drawn);
}

/* The means, the differences paired by cycle, and the learning curves. */
static void summary_figures(const study_summary *summary, size_t first, size_t end, report *to) {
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

/* What all lines have in common. */
static line_name conditions_of(const study_summary *summary) {
    const retecs_settings *const common = &summary->of->cells[0].settings;
    char fixed[2 * MAX_FORMULA] = "";
    FOR_EACH_SETTING(which, common) {
        const setting_text value = setting_format(which, common);
        const bool notable =
            which->type == SET_AGENT || which->type == SET_REWARD ||
            (strcmp(value.text, which->initial) != 0 && !(common->preset && settings_preset_covers(which)));
        if (notable && !summary->varies[which->index])
            text_append(fixed, sizeof fixed, "%s %s %s", fixed[0] ? "," : ";", which->name, value.text);
    }
    line_name words = {""};
    text_append(words.text, sizeof words.text, "%s each%s", counted(summary->of->runs, "run").text, fixed);
    return words;
}

static size_t second_measure(const study_summary *summary) {
    return summary->of->tested == NAPFD_FAILING ? NAPFD_ALL : NAPFD_FAILING;
}

/* The same for a whole column, and enough for three digits of its least time. */
static int time_decimals(const study_summary *summary, size_t first, size_t end) {
    double least = 100;
    for (size_t cell = first; cell < end; cell++) {
        const double time = summary->cells[cell].measures[FIRST_TIME].mean;
        if (time > 0) least = MIN(least, time);
    }
    return (int)MIN(2 - floor(log10(least)), MOST_DECIMALS);
}

static void add_p_value(const report *to, text_table *table, double p) {
    if (to->form && p < 0.001)
        table_add(table, "<0.001");
    else
        table_add_number(table, to->form ? "%.3f" : "%.2g", p);
}

static void report_means(const study_summary *summary, size_t first, size_t end, report *to) {
    const study *const of = summary->of;
    const size_t shown[] = {of->tested, second_measure(summary), RECALL, APFDC, FIRST_TIME};
    text_table table = {.columns = 1 + COUNT_OF(shown) + 2};
    table_caption(&table, "%s: means, with 95%% intervals over the seeds (%s). A12 and p compare %s with the baseline.",
                  name_of_data(of, first), conditions_of(summary).text, title_of_measure(of->tested));
    table_add(&table, "%s", "");
    for (size_t i = 0; i < COUNT_OF(shown); i++) table_add(&table, "%s", measure_heading(to, shown[i]));
    table_add(&table, "A12");
    table_add(&table, "p (Holm)");
    const short_text time_format = short_format("%%.%df", time_decimals(summary, first, end));
    for (size_t cell = first; cell < end; cell++) {
        const cell_summary *const line = &summary->cells[cell];
        table_add(&table, "%s", name_of_cell(summary, cell).text);
        table_add_estimate(&table, line->measures[of->tested]);
        estimate second = line->measures[second_measure(summary)];
        if (to->form == AS_LATEX) second.ci95 = NAN; /* a page has no room for it */
        table_add_estimate(&table, second);
        table_add_number(&table, "%.3f", line->measures[RECALL].mean);
        table_add_number(&table, "%.3f", line->measures[APFDC].mean);
        table_add_number(&table, time_format.text, line->measures[FIRST_TIME].mean);
        table_add_number(&table, "%.2f", line->against.a12);
        if (line->baseline == cell)
            table_add(&table, "baseline");
        else
            add_p_value(to, &table, line->holm);
    }
    report_table(to, &table);
}

/* Enough to see on which side of 0 each interval ends. */
static int difference_decimals(const study_summary *summary, size_t first, size_t end) {
    int decimals = 3;
    for (size_t cell = first; cell < end; cell++) {
        const estimate gap = summary->cells[cell].paired;
        const double nearest = fabs(fabs(gap.mean) - gap.ci95);
        while (decimals < MOST_DECIMALS && nearest > 0 && nearest < 0.5 / pow(10, decimals)) decimals++;
    }
    return decimals;
}

static void report_differences(const study_summary *summary, size_t first, size_t end, report *to) {
    const size_t tested = summary->of->tested;
    bool any = false;
    for (size_t cell = first; cell < end; cell++) any |= summary->cells[cell].paired.count != 0;
    if (!any) return;
    const int decimals = difference_decimals(summary, first, end);
    const char *const headings[] = {"paired by cycle", "minus", measure_heading(to, tested), "95% over cycles",
                                    "cycles"};
    text_table table = {.columns = COUNT_OF(headings)};
    table_caption(&table, "%s: differences in %s, paired by cycle, with block-bootstrap intervals (%s).",
                  name_of_data(summary->of, first), title_of_measure(tested), conditions_of(summary).text);
    for (size_t i = 0; i < COUNT_OF(headings); i++) table_add(&table, "%s", headings[i]);
    for (size_t cell = first; cell < end; cell++) {
        const estimate gap = summary->cells[cell].paired;
        if (!gap.count) continue;
        table_add(&table, "%s", name_of_cell(summary, cell).text);
        table_add(&table, "%s", name_of_cell(summary, summary->cells[cell].baseline).text);
        table_add(&table, "%+.*f", decimals, gap.mean);
        if (isnan(gap.ci95))
            table_add(&table, "%s", "");
        else
            table_add(&table, "%+.*f to %+.*f", decimals, gap.mean - gap.ci95, decimals, gap.mean + gap.ci95);
        table_add(&table, "%zu", gap.count);
    }
    report_table(to, &table);
}

static void report_unequal_knowledge(const study *of, size_t first, size_t end, report *to) {
    const char *denied = NULL;
    bool recorded = false;
    for (const study_cell *cell = of->cells + first; cell < of->cells + end; cell++) {
        recorded |= cell->settings.knowledge == KNOWLEDGE_RECORDED;
        if (cell->settings.agent->flags & RETECS_REAL_KNOWLEDGE) denied = cell->settings.agent->name;
    }
    if (recorded && denied)
        report_text(to,
                    "On %s the lines do not know the same: %s never uses recorded knowledge. Give --knowledge past to "
                    "compare like with like.",
                    name_of_data(of, first), denied);
}

static void report_across(const study_summary *summary, report *to) {
    const study *const of = summary->of;
    const char *const headings[] = {
        measure_heading(to, of->tested), "against", "wins", "losses", "undecided", "mean rank"};
    text_table table = {.columns = COUNT_OF(headings)};
    table_caption(&table, "%s over %zu histories (%s). A win or a loss is a history whose paired interval excludes 0.",
                  title_of_measure(of->tested), (size_t)of->paths.count, conditions_of(summary).text);
    for (size_t i = 0; i < COUNT_OF(headings); i++) table_add(&table, "%s", headings[i]);
    for (size_t i = 0; i < summary_combinations(summary); i++) {
        const standing found = summary_standing(summary, i);
        const size_t counts[] = {found.wins, found.losses, found.undecided}, baseline = summary->cells[i].baseline;
        table_add(&table, "%s", name_of_combination(summary, i).text);
        table_add(&table, "%s", baseline == i ? "" : name_of_combination(summary, baseline).text);
        for (size_t k = 0; k < COUNT_OF(counts); k++)
            table_add_number(&table, "%.0f", baseline == i ? NAN : (double)counts[k]);
        table_add_number(&table, "%.2f", found.mean_rank);
    }
    report_input(to, 2, short_format("Over %zu histories", (size_t)of->paths.count).text);
    report_table(to, &table);
}

static void report_data_set(const study_summary *summary, size_t first, size_t end, report *to) {
    const study *const of = summary->of;
    report_input(to, 2, to->form ? name_of_data(of, first) : names_get(&of->paths, of->cells[first].data));
    summary_figures(summary, first, end, to);
    report_means(summary, first, end, to);
    report_differences(summary, first, end, to);
    report_unequal_knowledge(of, first, end, to);
}

void summary_report(const study_summary *summary, report *to) {
    const study *const of = summary->of;
    if (to->form != AS_LATEX) report_text(to, "%s.", conditions_of(summary).text);
    for (size_t first = 0, end = 0; first < of->cell_count; first = end) {
        while (end < of->cell_count && of->cells[end].data == of->cells[first].data) end++;
        report_data_set(summary, first, end, to);
    }
    if (summary_combinations(summary)) report_across(summary, to);
    if (of->runs < FEW_RUNS && of->cell_count > of->paths.count)
        report_text(to, "With so few runs the p values say nothing: no gap, however large, could be significant.");
    report_text(to,
                "Intervals after ± are 95%% over seeds. A12 and p compare %s with the baseline, by a two-sided "
                "Mann-Whitney test with Holm's correction over all lines. They cover only the luck of the seed. Paired "
                "intervals, from a block bootstrap, cover that of the cycles; they are not corrected for their number, "
                "and a win or a loss is one that excludes 0. %s leaves out cycles in which no failure was found.",
                measure_heading(to, of->tested), measure_heading(to, FIRST_TIME));
}

void report_provenance(report *to, const study *of, const retecs_settings *settings, const bool *varies,
                       char *const *words) {
    report_heading(to, 2, "To reproduce");
    report_command(to, words);
    report_text(to, "retecs %s, %s of each combination, with seeds counted up from the first.", RETECS_VERSION,
                counted(of->runs, "run").text);
    text_table data = {.columns = 2}, values = {.columns = 2};
    table_add(&data, "data");
    table_add(&data, "SHA-256");
    for (size_t cell = 0; cell < of->cell_count; cell++) {
        if (cell && of->cells[cell].data == of->cells[cell - 1].data) continue;
        table_add(&data, "%s", names_get(&of->paths, of->cells[cell].data));
        table_add(&data, "%s", of->cells[cell].hash.hex);
    }
    report_table(to, &data);
    table_add(&values, "setting");
    table_add(&values, "value");
    FOR_EACH_SETTING(which, settings) {
        if (!setting_is_shown(which, settings) && !(varies && varies[which->index])) continue;
        table_add(&values, "%s", which->name);
        table_add(&values, "%s",
                  varies && varies[which->index] ? "varies, as shown above" : setting_format(which, settings).text);
    }
    report_table(to, &values);
}

/* ---- A study's summary as CSV and JSON. */

enum { JSON_VERSION = 1, FIRST_FIGURES = 14, FIGURE_COUNT = FIRST_FIGURES + MEASURE_COUNT - BASIC_MEASURES + 3 };

static void list_figures(const study_summary *summary, size_t cell, retecs_named_value *figures) {
    const cell_summary *const line = &summary->cells[cell];
    const estimate *const means = line->measures;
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
    figures += FIRST_FIGURES;
    for (size_t i = BASIC_MEASURES; i < MEASURE_COUNT; i++)
        *figures++ = named_value(measures[i].mean_name, means[i].mean);
    *figures++ = named_value("difference", line->paired.mean);
    *figures++ = named_value("difference_low", line->paired.mean - line->paired.ci95);
    *figures = named_value("difference_high", line->paired.mean + line->paired.ci95);
}

void summary_write_csv(const study_summary *summary, FILE *out) {
    retecs_named_value figures[FIGURE_COUNT];
    list_figures(summary, 0, figures);
    fputs("data", out);
    FOR_EACH_SETTING(which, NULL)
        if (!which->optional) fprintf(out, ",%s", setting_key(which).text);
    for (size_t i = 0; i < FIGURE_COUNT; i++)
        fprintf(out, "%s,%s", i == FIRST_FIGURES ? ",sees_verdicts" : "", figures[i].name);
    study_write_further(summary->of, NULL, out);
    fputc('\n', out);
    for (size_t cell = 0; cell < summary->of->cell_count; cell++) {
        const study_cell *const each = &summary->of->cells[cell];
        write_csv_cleaned(out, names_get(&summary->of->paths, each->data));
        FOR_EACH_SETTING(which, NULL) {
            if (which->optional) continue;
            fputc(',', out);
            write_csv(out, setting_format(which, &each->settings).text);
        }
        list_figures(summary, cell, figures);
        for (size_t i = 0; i < FIGURE_COUNT; i++)
            fprintf(out, "%s,%s",
                    i != FIRST_FIGURES         ? ""
                    : cell_sees_verdicts(each) ? ",1"
                                               : ",0",
                    isnan(figures[i].value) ? "" : number_text(figures[i].value).text);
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
        retecs_named_value figures[FIGURE_COUNT];
        list_figures(summary, cell, figures);
        json_add_numbers(&json, object, figures, FIGURE_COUNT);
    }
    json_add_string(&json, json.root, "metric", measures[summary->of->tested].mean_name);
    cJSON *const across = json_add(&json, json.root, "across", cJSON_CreateArray());
    for (size_t i = 0; i < summary_combinations(summary); i++) {
        const standing found = summary_standing(summary, i);
        const retecs_named_value values[] = {{"line", (double)i + 1},
                                             {"wins", (double)found.wins},
                                             {"losses", (double)found.losses},
                                             {"undecided", (double)found.undecided},
                                             {"mean_rank", found.mean_rank}};
        json_add_numbers(&json, json_add(&json, across, NULL, cJSON_CreateObject()), values, COUNT_OF(values));
    }
    return json_write(&json, out, error);
}
