#include "report/summary_export.h"

#include <math.h>

#include "base/number.h"
#include "engine/agent.h"
#include "io/store/settings_io.h"
#include "io/text/text.h"
#include "study/selection.h"

enum { JSON_VERSION = 1 };

/* A cell has leading numbers, which list_leading_numbers names, then one for each further metric
 * and three for the difference. In CSV, the column sees_verdicts follows the leading ones. */
enum { LEADING_NUMBERS = 14, DIFFERENCE_NUMBERS = 3 };
enum { MOST_NUMBERS = LEADING_NUMBERS + MOST_METRICS + DIFFERENCE_NUMBERS };

/* This many metrics were released before the difference's columns. Any further one comes after
 * those, so that they keep their places. */
enum { METRICS_BEFORE_DIFFERENCE = 12 };

typedef struct {
    retecs_named_value items[MOST_NUMBERS];
    size_t count;
} number_list;

static void list_number(number_list *list, const char *name, double value) {
    list->items[list->count++] = named_value(name, value);
}

static void list_leading_numbers(number_list *list, const cell_summary *line, size_t runs) {
    const estimate *const means = line->means;
    list_number(list, "runs", (double)runs);
    list_number(list, "napfd_all", means[NAPFD_ALL].mean);
    list_number(list, "napfd_failing", means[NAPFD_FAILING].mean);
    list_number(list, "ci95", means[NAPFD_FAILING].ci95);
    list_number(list, "ci95_all", means[NAPFD_ALL].ci95);
    list_number(list, "recall", means[RECALL].mean);
    list_number(list, "apfdc", means[APFDC].mean);
    list_number(list, "first_rank", means[FIRST_RANK].mean);
    list_number(list, "first_time", means[FIRST_TIME].mean);
    list_number(list, "baseline", (double)line->baseline + 1);
    list_number(list, "u", line->against.u);
    list_number(list, "p", line->against.p);
    list_number(list, "p_holm", line->holm);
    list_number(list, "a12", line->against.a12);
}

/* Lists the means of the rows of metric_table from `first` to before `end`. */
static void list_metrics(number_list *list, const cell_summary *line, size_t first, size_t end) {
    for (size_t i = first; i < end; i++)
        list_number(list, metric_table[i].name, line->means[i].mean);
}

static number_list numbers_of_cell(const study_summary *summary, size_t cell) {
    const cell_summary *const line = &summary->cells[cell];
    number_list list = {0};
    list_leading_numbers(&list, line, summary->study->runs);
    list_metrics(&list, line, BASIC_METRICS, METRICS_BEFORE_DIFFERENCE);
    list_number(&list, "difference", line->paired.mean);
    list_number(&list, "difference_low", line->paired.mean - line->paired.ci95);
    list_number(&list, "difference_high", line->paired.mean + line->paired.ci95);
    list_metrics(&list, line, METRICS_BEFORE_DIFFERENCE, metric_count);
    return list;
}

static void write_csv_headings(const study_summary *summary, FILE *out) {
    fputs("data", out);
    FOR_EACH_SETTING(entry, NULL) {
        if (!entry->optional)
            fprintf(out, ",%s", setting_key(entry).text);
    }

    const number_list numbers = numbers_of_cell(summary, 0);
    for (size_t i = 0; i < numbers.count; i++) {
        if (i == LEADING_NUMBERS)
            fputs(",sees_verdicts", out);
        fprintf(out, ",%s", numbers.items[i].name);
    }
    study_write_extra_columns(summary->study, NULL, out);
    fputc('\n', out);
}

static void write_csv_line(const study_summary *summary, size_t index, FILE *out) {
    const study_cell *const cell = &summary->study->cells[index];
    write_csv_cleaned(out, names_get(&summary->study->paths, cell->data));
    FOR_EACH_SETTING(entry, NULL) {
        if (entry->optional)
            continue;
        fputc(',', out);
        write_csv(out, setting_format(entry, &cell->settings).text);
    }

    const number_list numbers = numbers_of_cell(summary, index);
    for (size_t i = 0; i < numbers.count; i++) {
        if (i == LEADING_NUMBERS)
            fputs(cell_sees_verdicts(cell) ? ",1" : ",0", out);
        fputc(',', out);
        if (!isnan(numbers.items[i].value))
            fputs(number_text(numbers.items[i].value).text, out);
    }
    study_write_extra_columns(summary->study, &cell->settings, out);
    fputc('\n', out);
}

void summary_write_csv(const study_summary *summary, FILE *out) {
    write_csv_headings(summary, out);
    for (size_t cell = 0; cell < summary->study->cell_count; cell++)
        write_csv_line(summary, cell, out);
}

static void add_result(json_builder *json, cJSON *list, const study_summary *summary,
                       size_t index) {
    const study_cell *const cell = &summary->study->cells[index];
    cJSON *const object = json_add(json, list, NULL, cJSON_CreateObject());
    json_add_string(json, object, "data", names_get(&summary->study->paths, cell->data));
    json_add_string(json, object, "data_sha256", cell->hash.hex);

    /* Merged shards know only a reward's formula, so the file that it came from is left out. */
    retecs_settings settings = cell->settings;
    settings.reward_file[0] = '\0';
    settings_to_json(json, object, "settings", &settings);

    json_add(json, object, "sees_verdicts", cJSON_CreateBool(cell_sees_verdicts(cell)));
    const number_list numbers = numbers_of_cell(summary, index);
    json_add_numbers(json, object, numbers.items, numbers.count);
}

static void add_standings(json_builder *json, const study_summary *summary) {
    cJSON *const list = json_add(json, json->root, "across", cJSON_CreateArray());
    for (size_t i = 0; i < summary_combinations(summary); i++) {
        const standing result = summary_standing(summary, i);
        cJSON *const object = json_add(json, list, NULL, cJSON_CreateObject());
        json_add_number(json, object, "line", (double)i + 1);
        json_add_number(json, object, "wins", (double)result.wins);
        json_add_number(json, object, "losses", (double)result.losses);
        json_add_number(json, object, "undecided", (double)result.undecided);
        json_add_number(json, object, "mean_rank", result.mean_rank);
    }
}

static void add_friedman(json_builder *json, const study *finished) {
    const friedman_test test = friedman(finished, NULL);
    cJSON *const object = json_add(json, json->root, "friedman", cJSON_CreateObject());
    json_add_number(json, object, "histories", (double)test.histories);
    json_add_number(json, object, "statistic", test.statistic);
    json_add_number(json, object, "p", test.p);
    json_add_number(json, object, "critical_difference", test.critical_difference);
}

static void add_cross_validation(json_builder *json, const study *finished) {
    cJSON *const list = json_add(json, json->root, "cross_validation", cJSON_CreateArray());
    for (size_t history = 0; history < finished->paths.count; history++) {
        const validation result = cross_validate(finished, history);
        cJSON *const object = json_add(json, list, NULL, cJSON_CreateObject());
        json_add_string(json, object, "data", names_get(&finished->paths, history));
        if (result.chosen == SIZE_MAX) {
            json_add(json, object, "chosen", cJSON_CreateNull());
        } else {
            const size_t cell = history * study_combinations(finished) + result.chosen;
            settings_to_json(json, object, "chosen", &finished->cells[cell].settings);
        }
        json_add_number(json, object, "score", result.score);
        if (finished->paths.count == 1)
            json_add_number(json, object, "first_cycle", result.first_cycle);
    }
}

bool summary_write_json(const study_summary *summary, FILE *out, retecs_error *error) {
    const study *const finished = summary->study;
    json_builder json = json_start("retecs-comparison", JSON_VERSION);
    json_add_string(&json, json.root, "retecs", RETECS_VERSION);

    cJSON *const results = json_add(&json, json.root, "results", cJSON_CreateArray());
    for (size_t cell = 0; cell < finished->cell_count; cell++)
        add_result(&json, results, summary, cell);

    json_add_string(&json, json.root, "metric", metric_table[finished->tested].name);
    add_standings(&json, summary);
    if (summary_combinations(summary))
        add_friedman(&json, finished);
    if (summary->cross_validates)
        add_cross_validation(&json, finished);
    return json_write(&json, out, error);
}
