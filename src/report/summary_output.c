#include "report/summary_output.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "engine/parts.h"
#include "io/store/settings_io.h"
#include "io/text/text.h"

enum { FEW_RUNS = 4 }; /* below which the exact test cannot reach 0.05 */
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

static bool sees_verdicts(const study_cell *cell) {
    return cell->settings.agent->flags & RETECS_SEES_VERDICTS;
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
                    i != FIRST_FIGURES    ? ""
                    : sees_verdicts(each) ? ",1"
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
        json_add(&json, object, "sees_verdicts", cJSON_CreateBool(sees_verdicts(each)));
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

/* What sets a cell apart from the others; the agent if nothing does. */
static void describe_cell(const study_summary *summary, const study_cell *cell, char *text, size_t size) {
    const bool preset_varies = summary->varies[0];
    text[0] = '\0';
    retecs_settings by_preset = cell->settings;
    settings_apply_preset(&by_preset);
    FOR_EACH_SETTING(which, &cell->settings) {
        if (!summary->varies[which->index] ||
            (preset_varies && cell->settings.preset == PRESET_PRACTICAL && setting_practical_value(which) &&
             !setting_differs(which, &by_preset, &cell->settings)) ||
            (which->type == SET_POLICY && !setting_applies(which, &cell->settings)) ||
            (preset_varies && settings_preset_covers(which) && !setting_differs(which, &by_preset, &cell->settings)))
            continue;
        const bool speaks_for_itself = setting_choice(which, 0) && !which->optional && which->type != SET_BOOLEAN;
        text_append(text, size, "%s%s%s%s", text[0] ? ", " : "", speaks_for_itself ? "" : which->name,
                    speaks_for_itself ? "" : " ", setting_format(which, &cell->settings).text);
    }
    if (!text[0]) text_append(text, size, "%s", cell->settings.agent->name);
    if (sees_verdicts(cell)) text_append(text, size, " (sees verdicts)");
    if (cell->leaks) text_append(text, size, " (a column leaks verdicts)");
}

static size_t second_measure(const study_summary *summary) {
    return summary->of->tested == NAPFD_FAILING ? NAPFD_ALL : NAPFD_FAILING;
}

static void add_line(const study_summary *summary, size_t cell, text_table *table) {
    const cell_summary *const line = &summary->cells[cell];
    char label[2 * MAX_FORMULA];
    describe_cell(summary, &summary->of->cells[cell], label, sizeof label);
    table_add(table, "%s", label);
    table_add_estimate(table, line->measures[summary->of->tested]);
    table_add_estimate(table, line->measures[second_measure(summary)]);
    table_add_number(table, "%.3f", line->measures[RECALL].mean);
    table_add_number(table, "%.3f", line->measures[APFDC].mean);
    table_add_number(table, line->measures[FIRST_TIME].mean < 1000 ? "%.3g" : "%.0f", line->measures[FIRST_TIME].mean);
    table_add_number(table, "%.2f", line->against.a12);
    if (line->baseline == cell)
        table_add(table, "baseline");
    else
        table_add_number(table, "%.2g", line->holm);
}

static void report_differences(const study_summary *summary, size_t first, size_t end, report *to) {
    text_table table = {.columns = 4};
    for (size_t cell = first; cell < end; cell++) {
        const estimate gap = summary->cells[cell].paired;
        char label[2 * MAX_FORMULA];
        if (!gap.count) continue;
        static const char *const headings[] = {"paired by cycle", "difference", "95% over cycles", "cycles"};
        for (size_t i = table.count; i < COUNT_OF(headings); i++) table_add(&table, "%s", headings[i]);
        describe_cell(summary, &summary->of->cells[cell], label, sizeof label);
        table_add(&table, "%s", label);
        table_add(&table, "%+.3f", gap.mean);
        table_add(&table, "%s",
                  isnan(gap.ci95) ? "" : short_format("%+.3f to %+.3f", gap.mean - gap.ci95, gap.mean + gap.ci95).text);
        table_add(&table, "%zu", gap.count);
    }
    if (table.count || table.failed) report_table(to, &table);
}

/* `auto` knowledge may come out differently on each history. */
static void describe_combination(const study_summary *summary, size_t combination, char *text, size_t size) {
    const study_cell *const cells = summary->of->cells;
    study_summary shown = *summary;
    for (size_t cell = combination; cell < summary->of->cell_count; cell += summary_combinations(summary))
        if (cells[cell].settings.knowledge != cells[combination].settings.knowledge)
            shown.varies[setting_find("knowledge", NULL)->index] = false;
    describe_cell(&shown, &cells[combination], text, size);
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
                    "These lines do not know the same: %s never uses recorded knowledge. Give --knowledge past to "
                    "compare like with like.",
                    denied);
}

static void report_across(const study_summary *summary, report *to) {
    static const char *const headings[] = {"", "wins", "losses", "undecided", "mean rank"};
    text_table table = {.columns = COUNT_OF(headings)};
    for (size_t i = 0; i < COUNT_OF(headings); i++) table_add(&table, "%s", headings[i]);
    for (size_t i = 0; i < summary_combinations(summary); i++) {
        const standing found = summary_standing(summary, i);
        const size_t counts[] = {found.wins, found.losses, found.undecided};
        char label[2 * MAX_FORMULA];
        describe_combination(summary, i, label, sizeof label);
        table_add(&table, "%s", label);
        for (size_t k = 0; k < COUNT_OF(counts); k++)
            table_add_number(&table, "%.0f", summary->cells[i].baseline == i ? NAN : (double)counts[k]);
        table_add_number(&table, "%.2f", found.mean_rank);
    }
    report_heading(to, 2, short_format("Over %zu histories", (size_t)summary->of->paths.count).text);
    report_table(to, &table);
}

static void report_data_set(const study_summary *summary, size_t first, size_t end, report *to) {
    const char *const tested = measures[summary->of->tested].mean_name;
    const char *const headings[] = {
        "", tested, measures[second_measure(summary)].mean_name, "recall", "apfdc", "first_time", "A12", "p (Holm)"};
    text_table table = {.columns = COUNT_OF(headings)};
    for (size_t i = 0; i < COUNT_OF(headings); i++) table_add(&table, "%s", headings[i]);
    estimate *means = allocate(end - first, sizeof *means, NULL);
    for (size_t cell = first; means && cell < end; cell++) {
        add_line(summary, cell, &table);
        means[cell - first] = summary->cells[cell].measures[summary->of->tested];
    }
    table.failed |= !means;
    const char *const path = names_get(&summary->of->paths, summary->of->cells[first].data);
    report_heading(to, 2, path);
    if (!table.failed)
        report_intervals(to, &table, means, strrchr(path, '/') ? strrchr(path, '/') : path,
                         summary->of->tested == NAPFD_FAILING
                             ? "NAPFD over failing cycles: mean and 95% interval"
                             : short_format("%s: mean and 95%% interval", tested).text);
    report_table(to, &table);
    report_differences(summary, first, end, to);
    report_unequal_knowledge(summary->of, first, end, to);
    free(means);
}

void summary_report(const study_summary *summary, report *to) {
    const study *const of = summary->of;
    const retecs_settings *const common = &of->cells[0].settings;
    char fixed[2 * MAX_FORMULA] = "";
    FOR_EACH_SETTING(which, common) {
        const setting_text value = setting_format(which, common);
        const bool notable =
            which->type == SET_AGENT || which->type == SET_REWARD ||
            (strcmp(value.text, which->initial) != 0 && !(common->preset && settings_preset_covers(which)));
        if (notable && !summary->varies[which->index])
            text_append(fixed, sizeof fixed, "%s %s %s", fixed[0] ? "," : ";", which->name, value.text);
    }
    report_text(to, "%s each%s.", counted(of->runs, "run").text, fixed);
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
                "intervals, "
                "from a block bootstrap, cover that of the cycles; they are not corrected for their number, and a win "
                "or a loss is one that excludes 0. first_time leaves out cycles in which no failure was found.",
                measures[of->tested].mean_name);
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
