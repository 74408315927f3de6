#include "report/diagnosis.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/abridge.h"
#include "study/diagnosis/checks.h"
#include "study/diagnosis/experiments.h"

/* ---- A diagnosis as text. */

enum { MOST_RANKED = 5, SERIES_CELLS = 24, NAME_WIDTH = 56 };

static void add_split(text_table *table, const char *name, const loss_split *split) {
    table_add(table, "%s", name);
    for (failure_kind kind = 0; kind < FAILURE_KINDS; kind++) {
        for (way_to_lose way = 0; way < WAYS_TO_LOSE; way++)
            table_add_number(table, "%.4f", split->lost[kind][way]);
    }
    table_add_number(table, "%.4f", split->napfd);
}

static void report_ranking(const diagnosis *found, loss_ranking by, const retecs_history *history,
                           report *to) {
    loss_item items[MOST_RANKED];
    const size_t count = loss_rank(found->loss, by, items, MOST_RANKED);
    if (!count)
        return;
    text_table table = {.columns = 4};
    const char *const headings[] = {by == BY_CYCLE ? "costliest cycles" : "costliest tests", "lost",
                                    "missed", by == BY_CYCLE ? "worst test" : "worst cycle"};
    for (size_t i = 0; i < COUNT_OF(headings); i++)
        table_add(&table, "%s", headings[i]);
    for (const loss_item *item = items; item < items + count; item++) {
        const abridged test =
            abridge(&history->names, NULL, example_test(history, item->worst), NAME_WIDTH, NULL);
        const short_text cycle = short_format("%zu", item->worst.cycle);
        table_add(&table, "%s", by == BY_CYCLE ? cycle.text : test.text);
        table_add_number(&table, "%.4f", item->lost);
        table_add(&table, "%zu of %zu", item->missed, item->failures);
        table_add(&table, "%s", by == BY_CYCLE ? test.text : cycle.text);
    }
    report_table(to, &table);
}

static void report_losses(const diagnosis *found, const retecs_history *history,
                          const retecs_settings *settings, report *to) {
    const loss_account account = loss_account_of(found->loss);
    report_heading(
        to, 2,
        short_format("Where it loses, with seed %llu", (unsigned long long)settings->seed).text);
    text_table table = {.columns = 2 + FAILURE_KINDS * WAYS_TO_LOSE};
    table_add(&table, "%s", "");
    for (failure_kind kind = 0; kind < FAILURE_KINDS; kind++) {
        for (way_to_lose way = 0; way < WAYS_TO_LOSE; way++)
            table_add(&table, "%s %s", failure_kind_name(kind), way_to_lose_name(way));
    }
    table_add(&table, "NAPFD");
    add_split(&table, settings->agent->name, &account.own);
    if (found->sorting) {
        const loss_account sorting = loss_account_of(found->sorting);
        add_split(&table, "sorting", &sorting.own);
    }
    add_split(&table, "oracle", &account.oracle);
    report_table(to, &table);
    report_text(to,
                "Of the failures, %zu are new (the test has no earlier cycle), %zu first (it "
                "passed last time) and %zu repeats.",
                account.counts[FAILURE_NEW], account.counts[FAILURE_FIRST],
                account.counts[FAILURE_REPEAT]);
    report_text(to, "No schedule could have avoided %.4f of the %.4f lost.",
                1 - account.oracle.napfd, 1 - account.own.napfd);
    if (settings->agent->explore && !isnan(account.exploration)) {
        report_text(to, "Exploration %s %.4f, against the policy's own order in each cycle.",
                    account.exploration < 0 ? "happened to gain" : "cost",
                    fabs(account.exploration));
    }
    report_ranking(found, BY_CYCLE, history, to);
    report_ranking(found, BY_TEST, history, to);
}

static void add_curve(text_table *table, const double *values, size_t count, bool ascii) {
    static const char *const heights[2][8] = {{"▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"},
                                              {"_", ".", ",", "-", "=", "+", "*", "#"}};
    const size_t cells = MIN(count, SERIES_CELLS);
    double means[SERIES_CELLS];
    const value_range scale = means_by_cell(values, count, count, means, cells);
    char text[4 * SERIES_CELLS] = "";
    for (size_t cell = 0; cell < cells; cell++) {
        const double share =
            range_is_flat(scale) ? 0 : (means[cell] - scale.low) / (scale.high - scale.low);
        text_append(text, sizeof text, "%s",
                    isnan(means[cell]) ? " "
                                       : heights[ascii][share > 0 ? lround(7 * MIN(share, 1)) : 0]);
    }
    table_add(table, "%s", text);
    const value_range whole = range_of(values, count);
    table_add(table, whole.low <= whole.high ? "%.3g to %.3g" : "not finite", whole.low,
              whole.high);
}

static void report_terms(const diagnosis *found, report *to) {
    const term_series *const terms = found->terms;
    if (!terms->split.count)
        return;
    report_heading(to, 2, "The reward's parts");
    static const char *const headings[] = {"", "mean over the cycles", "range", "gain without it"};
    bool any_tried = false; /* parts are left out one by one only where the reward is at fault */
    for (size_t i = 0; i < terms->split.count; i++)
        any_tried |= found->gain_without[i].count > 0;
    text_table table = {.columns = COUNT_OF(headings) - !any_tried};
    for (size_t i = 0; i < table.columns; i++)
        table_add(&table, "%s", headings[i]);
    size_t order[MOST_PARTS];
    for (size_t i = 0; i < terms->split.count; i++)
        order[i] = i;
    parts_sort_as_written(&terms->split, order, terms->split.count);
    for (size_t line = 0; line < terms->split.count; line++) {
        const size_t i = order[line];
        const formula_part *const part = &terms->split.parts[i];
        table_add(&table, "%*s%s %s%s%s", (int)(2 * part->depth), "", part_kind_name(part->kind),
                  part->text, part->taken_as,
                  i == found->culprit                                       ? " (the culprit)"
                  : found->gain_without[i].count && !found->leaves_sound[i] ? " (flawed without it)"
                                                                            : "");
        add_curve(&table, terms_series(terms, i), terms->cycles, to->ascii);
        if (found->gain_without[i].count) {
            table_add_estimate(&table, found->gain_without[i]);
        } else if (any_tried) {
            table_add(&table, "%s", "");
        }
    }
    report_table(to, &table);
}

static void report_findings(const diagnosis *found, const retecs_history *history, report *to) {
    report_heading(to, 2, "Findings");
    report_text(to, "%s", diagnosis_conclusion(found).text);
    const finding *const end = found->findings.items + found->findings.count;
    if (history->ran) {
        report_text(to, "A pipeline has no verdicts of the tests that it left out, so no "
                        "experiment can be run on it.");
    }
    for (const finding *each = found->findings.items; each < end; each++) {
        char blames[MOST_BLAMED * (sizeof(short_text) + 2)] = "";
        for (size_t i = 0; i < each->blame_count; i++)
            text_append(blames, sizeof blames, "%s%s", i ? ", " : "", each->blames[i].text);
        const bool adds_to_topic = strcmp(blames, finding_topic_name(each->about)) != 0;
        report_text(to, "[%s] %s %s%s%sSee cycle %zu, test %s.", finding_topic_name(each->about),
                    each->text, adds_to_topic ? "Blames: " : "", adds_to_topic ? blames : "",
                    adds_to_topic ? ". " : "", each->where.cycle,
                    name_in_sentence(&history->names, example_test(history, each->where)).text);
    }
    if (found->policy.text[0])
        report_text(to, "%s", found->policy.text);
    if (found->experimented)
        report_text(to, "%s", diagnosis_checks(found, true).text);
}

static void report_remedies(const diagnosis *found, report *to) {
    report_heading(to, 2, "What would help");
    if (!found->remedy_count) {
        report_text(to, "Of %s tried, none gains beyond the seeds' spread.",
                    counted(found->changes_tried, "change").text);
        return;
    }
    text_table table = {.columns = 2};
    table_add(&table, "one change");
    table_add(&table, "gain");
    for (const remedy *cure = found->remedies; cure < found->remedies + found->remedy_count;
         cure++) {
        const remedy_flag given = flag_of_remedy(cure);
        const char *const quote = given.value[strcspn(given.value, " *()<>!&|?^")] ? "'" : "";
        table_add(&table, "--%s %s%s%s", given.name.text, quote, given.value, quote);
        table_add_estimate(&table, cure->gain);
    }
    report_table(to, &table);
    report_text(to,
                "The best of %s tried, confirmed on %zu seeds that the search never used. "
                "Intervals are 95%%.",
                counted(found->changes_tried, "change").text, found->remedies->gain.count);
}

void diagnosis_report(const diagnosis *found, const dataset *data, const retecs_settings *settings,
                      report *to) {
    report_text(to, "%s: agent %s%s, reward %s, knowledge %s", data->name, settings->agent->name,
                settings->agent->flags & RETECS_SEES_VERDICTS ? " (sees the verdicts)" : "",
                settings->reward, knowledge_name_at(settings->knowledge));
    if (found->experimented) {
        report_text(to, "napfd_failing over %zu seeds: %s; Sorting %s; Random %s.",
                    found->score.count, estimate_text(found->score).text,
                    estimate_text(found->sorting_score).text,
                    estimate_text(found->random_score).text);
    }
    if (found->learning_gain.count) {
        report_text(to, "Learning itself gains %s over the same agent with --learn off.",
                    estimate_text(found->learning_gain).text);
    }
    if (found->changes_gain.count) {
        report_text(to, "Seeing the changed files gains %s over --without changes.",
                    estimate_text(found->changes_gain).text);
    }
    if (history_failures(data->history))
        report_losses(found, data->history, settings, to);
    report_findings(found, data->history, to);
    report_terms(found, to);
    if (found->sought_remedies)
        report_remedies(found, to);
}

/* ---- A diagnosis as JSON. */

enum { JSON_VERSION = 1, MOST_IN_JSON = 10 };

static cJSON *add_object(json_builder *json, cJSON *parent, const char *key) {
    return json_add(json, parent, key, cJSON_CreateObject());
}

static void add_example(json_builder *json, cJSON *object, const retecs_history *history,
                        example where) {
    json_add_number(json, object, "cycle", (double)where.cycle);
    json_add_string(json, object, "test",
                    retecs_history_test_name(history, example_test(history, where)));
}

void findings_to_json(json_builder *json, const char *key, const finding_list *findings,
                      const retecs_history *history) {
    cJSON *const list = json_add(json, json->root, key, cJSON_CreateArray());
    for (const finding *found = findings->items; found < findings->items + findings->count;
         found++) {
        cJSON *const object = add_object(json, list, NULL);
        json_add_string(json, object, "id", found->id);
        json_add_string(json, object, "about", finding_topic_name(found->about));
        json_add_string(json, object, "message", found->text);
        json_add_number(json, object, "value", found->value);
        add_example(json, object, history, found->where);
        cJSON *const blames = json_add(json, object, "blames", cJSON_CreateArray());
        for (size_t i = 0; i < found->blame_count; i++)
            json_add_string(json, blames, NULL, found->blames[i].text);
    }
}

static void split_to_json(json_builder *json, cJSON *parent, const char *key,
                          const loss_split *split) {
    cJSON *const object = add_object(json, parent, key);
    for (failure_kind kind = 0; kind < FAILURE_KINDS; kind++) {
        cJSON *const ways = add_object(json, object, failure_kind_name(kind));
        for (way_to_lose way = 0; way < WAYS_TO_LOSE; way++)
            json_add_number(json, ways, way_to_lose_name(way), split->lost[kind][way]);
    }
}

static void add_ranking(json_builder *json, const char *key, const diagnosis *found,
                        loss_ranking by, const retecs_history *history) {
    loss_item items[MOST_IN_JSON];
    const size_t count = loss_rank(found->loss, by, items, MOST_IN_JSON);
    cJSON *const list = json_add(json, json->root, key, cJSON_CreateArray());
    for (const loss_item *item = items; item < items + count; item++) {
        cJSON *const object = add_object(json, list, NULL);
        add_example(json, object, history, item->worst);
        json_add_number(json, object, "lost", item->lost);
        json_add_number(json, object, "failures", (double)item->failures);
        json_add_number(json, object, "missed", (double)item->missed);
    }
}

static void add_losses(json_builder *json, const diagnosis *found, const retecs_history *history) {
    const loss_account account = loss_account_of(found->loss);
    json_add_number(json, json->root, "napfd_failing", account.own.napfd);
    split_to_json(json, json->root, "loss", &account.own);
    cJSON *const beside = add_object(json, json->root, "loss_of");
    if (found->sorting) {
        const loss_account sorting = loss_account_of(found->sorting);
        split_to_json(json, beside, "sorting", &sorting.own);
    }
    split_to_json(json, beside, "oracle", &account.oracle);
    json_add_number(json, json->root, "unreachable", 1 - account.oracle.napfd);
    json_add_number(json, json->root, "exploration_cost", account.exploration);
    add_ranking(json, "costliest_cycles", found, BY_CYCLE, history);
    add_ranking(json, "costliest_tests", found, BY_TEST, history);
}

static void add_estimate(json_builder *json, cJSON *object, const char *key, estimate value) {
    json_add_number(json, object, key, value.mean);
    json_add_number(json, object, "ci95", value.ci95);
    json_add_number(json, object, "seeds", (double)value.count);
}

static void add_terms(json_builder *json, const diagnosis *found) {
    const term_series *const terms = found->terms;
    cJSON *const list = json_add(json, json->root, "terms", cJSON_CreateArray());
    for (size_t i = 0; i < terms->split.count; i++) {
        const formula_part *const part = &terms->split.parts[i];
        cJSON *const object = add_object(json, list, NULL);
        json_add_string(json, object, "text", part->text);
        json_add_string(json, object, "kind", part_kind_name(part->kind));
        json_add_string(json, object, "without", part->without);
        json_add(json, object, "culprit", cJSON_CreateBool(i == found->culprit));
        if (found->gain_without[i].count)
            json_add(json, object, "sound_without", cJSON_CreateBool(found->leaves_sound[i]));
        if (found->gain_without[i].count)
            add_estimate(json, object, "gain_without", found->gain_without[i]);
        cJSON *const means = json_add(json, object, "mean_by_cycle", cJSON_CreateArray());
        for (size_t cycle = 0; cycle < terms->cycles; cycle++)
            json_add_number(json, means, NULL, terms_series(terms, i)[cycle]);
    }
}

static void add_conclusion(json_builder *json, const diagnosis *found) {
    json_add_string(json, json->root, "conclusion", diagnosis_conclusion(found).text);
    json_add_string(json, json->root, "checked", diagnosis_checks(found, true).text);
    if (found->reward_cost.count)
        add_estimate(json, add_object(json, json->root, "reward_cost"), "cost", found->reward_cost);
    cJSON *const policy = add_object(json, json->root, "policy");
    json_add_string(json, policy, "message", found->policy.text);
    cJSON *const list = json_add(json, policy, "follows", cJSON_CreateArray());
    for (const followed_input *each = found->policy.inputs;
         each < found->policy.inputs + found->policy.count; each++) {
        cJSON *const object = add_object(json, list, NULL);
        json_add_string(json, object, "input", each->input);
        json_add_number(json, object, "correlation", each->policy);
        json_add_number(json, object, "failing_correlation", each->failing);
    }
}

bool diagnosis_write_json(const diagnosis *found, const dataset *data,
                          const retecs_settings *settings, FILE *out, retecs_error *error) {
    json_builder json = json_start("retecs-diagnosis", JSON_VERSION);
    json_add_string(&json, json.root, "retecs", RETECS_VERSION);
    json_add_string(&json, json.root, "data", data->path);
    settings_to_json(&json, json.root, "settings", settings);
    add_losses(&json, found, data->history);
    json_add(&json, json.root, "experimented", cJSON_CreateBool(found->experimented));
    if (found->experimented) {
        cJSON *const scores = add_object(&json, json.root, "scores");
        add_estimate(&json, add_object(&json, scores, "run"), "mean", found->score);
        add_estimate(&json, add_object(&json, scores, "sorting"), "mean", found->sorting_score);
        add_estimate(&json, add_object(&json, scores, "random"), "mean", found->random_score);
        if (found->learning_gain.count) {
            add_estimate(&json, add_object(&json, json.root, "learning"), "gain",
                         found->learning_gain);
        }
        if (found->changes_gain.count) {
            add_estimate(&json, add_object(&json, json.root, "changed_files"), "gain",
                         found->changes_gain);
        }
        json_add_number(&json, json.root, "changes_tried", (double)found->changes_tried);
        json_add_string(&json, json.root, "first_fresh_seed",
                        short_format("%" PRIu64, settings->seed + FRESH_SEED_OFFSET).text);
    }
    add_conclusion(&json, found);
    findings_to_json(&json, "findings", &found->findings, data->history);
    cJSON *const remedies = json_add(&json, json.root, "remedies", cJSON_CreateArray());
    for (const remedy *cure = found->remedies; cure < found->remedies + found->remedy_count;
         cure++) {
        cJSON *const object = add_object(&json, remedies, NULL);
        const remedy_flag given = flag_of_remedy(cure);
        json_add_string(&json, object, "setting", given.name.text);
        json_add_string(&json, object, "value", given.value);
        add_estimate(&json, object, "gain", cure->gain);
    }
    add_terms(&json, found);
    return json_write(&json, out, error);
}
