/* A diagnosis as JSON. */
#include "report/diagnosis_output.h"
#include "study/trials.h"

#include <inttypes.h>

enum { JSON_VERSION = 1, MOST_RANKED = 10 };

static cJSON *add_object(json_builder *json, cJSON *parent, const char *key) {
    return json_add(json, parent, key, cJSON_CreateObject());
}

static void add_example(json_builder *json, cJSON *object, const retecs_history *history, example where) {
    json_add_number(json, object, "cycle", (double)where.cycle);
    json_add_string(json, object, "test", retecs_history_test_name(history, example_test(history, where)));
}

void findings_to_json(json_builder *json, const char *key, const finding_list *findings,
                      const retecs_history *history) {
    cJSON *const list = json_add(json, json->root, key, cJSON_CreateArray());
    for (const finding *found = findings->items; found < findings->items + findings->count; found++) {
        cJSON *const object = add_object(json, list, NULL);
        json_add_string(json, object, "id", found->id);
        json_add_string(json, object, "about", finding_topic_name(found->about));
        json_add_string(json, object, "message", found->text);
        json_add_number(json, object, "value", found->value);
        add_example(json, object, history, found->where);
        cJSON *const blames = json_add(json, object, "blames", cJSON_CreateArray());
        for (size_t i = 0; i < found->blame_count; i++) json_add_string(json, blames, NULL, found->blames[i].text);
    }
}

static void add_split(json_builder *json, cJSON *parent, const char *key, const loss_split *split) {
    cJSON *const object = add_object(json, parent, key);
    for (failure_kind kind = 0; kind < FAILURE_KINDS; kind++) {
        cJSON *const ways = add_object(json, object, failure_kind_name(kind));
        for (way_to_lose way = 0; way < WAYS_TO_LOSE; way++)
            json_add_number(json, ways, way_to_lose_name(way), split->lost[kind][way]);
    }
}

static void add_ranking(json_builder *json, const char *key, const diagnosis *found, loss_ranking by,
                        const retecs_history *history) {
    loss_item items[MOST_RANKED];
    const size_t count = loss_rank(found->loss, by, items, MOST_RANKED);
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
    add_split(json, json->root, "loss", &account.own);
    cJSON *const beside = add_object(json, json->root, "loss_of");
    if (found->sorting) {
        const loss_account sorting = loss_account_of(found->sorting);
        add_split(json, beside, "sorting", &sorting.own);
    }
    add_split(json, beside, "oracle", &account.oracle);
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
        if (found->gain_without[i].count) add_estimate(json, object, "gain_without", found->gain_without[i]);
        cJSON *const means = json_add(json, object, "mean_by_cycle", cJSON_CreateArray());
        for (size_t cycle = 0; cycle < terms->cycles; cycle++)
            json_add_number(json, means, NULL, terms_course(terms, i)[cycle]);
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
    for (const followed_input *each = found->policy.inputs; each < found->policy.inputs + found->policy.count; each++) {
        cJSON *const object = add_object(json, list, NULL);
        json_add_string(json, object, "input", each->input);
        json_add_number(json, object, "correlation", each->policy);
        json_add_number(json, object, "failing_correlation", each->failing);
    }
}

bool diagnosis_write_json(const diagnosis *found, const dataset *data, const retecs_settings *settings, FILE *out,
                          retecs_error *error) {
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
        if (found->learning_gain.count)
            add_estimate(&json, add_object(&json, json.root, "learning"), "gain", found->learning_gain);
        json_add_number(&json, json.root, "changes_tried", (double)found->changes_tried);
        json_add_string(&json, json.root, "first_fresh_seed",
                        short_format("%" PRIu64, settings->seed + FRESH_SEED_OFFSET).text);
    }
    add_conclusion(&json, found);
    findings_to_json(&json, "findings", &found->findings, data->history);
    cJSON *const remedies = json_add(&json, json.root, "remedies", cJSON_CreateArray());
    for (const remedy *cure = found->remedies; cure < found->remedies + found->remedy_count; cure++) {
        cJSON *const object = add_object(&json, remedies, NULL);
        const remedy_flag given = flag_of_remedy(cure);
        json_add_string(&json, object, "setting", given.name.text);
        json_add_string(&json, object, "value", given.value);
        add_estimate(&json, object, "gain", cure->gain);
    }
    add_terms(&json, found);
    return json_write(&json, out, error);
}
