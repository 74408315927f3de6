#include "report/summary_output.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "engine/parts.h"
#include "io/store/settings_io.h"
#include "io/text/text.h"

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
