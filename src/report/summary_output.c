#include "report/summary_output.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "io/store/settings_io.h"
#include "io/text/text.h"

enum { JSON_VERSION = 1, FIGURE_COUNT = 14 };

static void list_figures(const study_summary *summary, size_t cell, retecs_named_value *figures) {
    const cell_summary *const line = &summary->cells[cell];
    const estimate *const measures = line->measures;
    const retecs_named_value all[FIGURE_COUNT] = {{"runs", (double)summary->of->runs},
                                                  {"napfd_all", measures[NAPFD_ALL].mean},
                                                  {"napfd_failing", measures[NAPFD_FAILING].mean},
                                                  {"ci95", measures[NAPFD_FAILING].ci95},
                                                  {"ci95_all", measures[NAPFD_ALL].ci95},
                                                  {"recall", measures[RECALL].mean},
                                                  {"apfdc", measures[APFDC].mean},
                                                  {"first_rank", measures[FIRST_RANK].mean},
                                                  {"first_time", measures[FIRST_TIME].mean},
                                                  {"baseline", (double)line->baseline + 1},
                                                  {"u", line->against.u},
                                                  {"p", line->against.p},
                                                  {"p_holm", line->holm},
                                                  {"a12", line->against.a12}};
    memcpy(figures, all, sizeof all);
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
    for (size_t i = 0; i < FIGURE_COUNT; i++) fprintf(out, ",%s", figures[i].name);
    fputs(",sees_verdicts", out);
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
            fprintf(out, ",%s", isnan(figures[i].value) ? "" : number_text(figures[i].value).text);
        fprintf(out, ",%d", sees_verdicts(each));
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
    return json_write(&json, out, error);
}

/* What sets a cell apart from the others; the agent if nothing does. */
static void describe_cell(const study_summary *summary, const study_cell *cell, char *text, size_t size) {
    const bool preset_varies = summary->varies[0];
    text[0] = '\0';
    retecs_settings by_preset = cell->settings;
    settings_apply_preset(&by_preset);
    FOR_EACH_SETTING(which, &cell->settings) {
        if (!summary->varies[which->index] || (which->type == SET_POLICY && !setting_applies(which, &cell->settings)) ||
            (preset_varies && settings_preset_covers(which) && !setting_differs(which, &by_preset, &cell->settings)))
            continue;
        text_append(text, size, "%s%s%s%s", text[0] ? ", " : "", setting_choice(which, 0) ? "" : which->name,
                    setting_choice(which, 0) ? "" : " ", setting_format(which, &cell->settings).text);
    }
    if (!text[0]) text_append(text, size, "%s", cell->settings.agent->name);
    if (sees_verdicts(cell)) text_append(text, size, " (sees verdicts)");
}

static void add_line(const study_summary *summary, size_t cell, text_table *table) {
    const cell_summary *const line = &summary->cells[cell];
    char label[2 * MAX_FORMULA];
    describe_cell(summary, &summary->of->cells[cell], label, sizeof label);
    table_add(table, "%s", label);
    table_add_estimate(table, line->measures[NAPFD_FAILING]);
    table_add_estimate(table, line->measures[NAPFD_ALL]);
    table_add_number(table, "%.3f", line->measures[RECALL].mean);
    table_add_number(table, "%.3f", line->measures[APFDC].mean);
    table_add_number(table, line->measures[FIRST_TIME].mean < 1000 ? "%.3g" : "%.0f", line->measures[FIRST_TIME].mean);
    table_add_number(table, "%.2f", line->against.a12);
    if (line->baseline == cell)
        table_add(table, "baseline");
    else
        table_add_number(table, "%.2g", line->holm);
}

static void report_data_set(const study_summary *summary, size_t first, size_t end, report *to) {
    static const char *const headings[] = {"",      "napfd_failing", "napfd_all", "recall",
                                           "apfdc", "first_time",    "A12",       "p (Holm)"};
    text_table table = {.columns = COUNT_OF(headings)};
    for (size_t i = 0; i < COUNT_OF(headings); i++) table_add(&table, "%s", headings[i]);
    estimate *means = allocate(end - first, sizeof *means, NULL);
    for (size_t cell = first; means && cell < end; cell++) {
        add_line(summary, cell, &table);
        means[cell - first] = summary->cells[cell].measures[NAPFD_FAILING];
    }
    table.failed |= !means;
    report_heading(to, 2, names_get(&summary->of->paths, summary->of->cells[first].data));
    if (!table.failed) report_intervals(to, &table, means, "NAPFD over failing cycles: mean and 95% interval");
    report_table(to, &table);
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
    report_text(to, "Intervals are 95%% over seeds. A12 and p compare napfd_failing with the baseline, by a two-sided "
                    "Mann-Whitney test with Holm's correction over all lines.");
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
