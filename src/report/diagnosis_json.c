#include "report/diagnosis_json.h"

#include <inttypes.h>

#include "study/diagnosis/experiments.h"

enum { JSON_VERSION = 1 };

/* This many of the costliest cycles are listed, and as many tests. */
enum { MOST_RANKED = 10 };

static cJSON *add_object(json_builder *json, cJSON *parent, const char *key) {
    return json_add(json, parent, key, cJSON_CreateObject());
}

static cJSON *add_list(json_builder *json, cJSON *parent, const char *key) {
    return json_add(json, parent, key, cJSON_CreateArray());
}

static void add_example(json_builder *json, cJSON *object, const retecs_history *history,
                        example where) {
    const uint32_t test = example_test(history, where);
    json_add_number(json, object, "cycle", (double)where.cycle);
    json_add_string(json, object, "test", retecs_history_test_name(history, test));
}

/* Adds an estimate's members to an object, with its mean under `mean_key`. */
static void add_estimate(json_builder *json, cJSON *object, const char *mean_key, estimate value) {
    json_add_number(json, object, mean_key, value.mean);
    json_add_number(json, object, "ci95", value.ci95);
    json_add_number(json, object, "seeds", (double)value.count);
}

static void add_estimate_object(json_builder *json, cJSON *parent, const char *key,
                                const char *mean_key, estimate value) {
    cJSON *const object = add_object(json, parent, key);
    add_estimate(json, object, mean_key, value);
}

void findings_to_json(json_builder *json, const char *key, const finding_list *findings,
                      const retecs_history *history) {
    cJSON *const list = add_list(json, json->root, key);
    for (size_t i = 0; i < findings->count; i++) {
        const finding *const item = &findings->items[i];
        cJSON *const object = add_object(json, list, NULL);
        json_add_string(json, object, "id", item->id);
        json_add_string(json, object, "about", finding_topic_name(item->about));
        json_add_string(json, object, "message", item->text);
        json_add_number(json, object, "value", item->value);
        add_example(json, object, history, item->where);

        cJSON *const blames = add_list(json, object, "blames");
        for (size_t blame = 0; blame < item->blame_count; blame++)
            json_add_string(json, blames, NULL, item->blames[blame].text);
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

static void add_ranking(json_builder *json, const char *key, const diagnosis *result,
                        loss_ranking by, const retecs_history *history) {
    loss_item items[MOST_RANKED];
    const size_t count = loss_rank(result->loss, by, items, MOST_RANKED);
    cJSON *const list = add_list(json, json->root, key);
    for (size_t i = 0; i < count; i++) {
        cJSON *const object = add_object(json, list, NULL);
        add_example(json, object, history, items[i].worst);
        json_add_number(json, object, "lost", items[i].lost);
        json_add_number(json, object, "failures", (double)items[i].failures);
        json_add_number(json, object, "missed", (double)items[i].missed);
    }
}

static void add_losses(json_builder *json, const diagnosis *result, const retecs_history *history) {
    const loss_account account = loss_account_of(result->loss);
    json_add_number(json, json->root, "napfd_failing", account.own.napfd);
    add_split(json, json->root, "loss", &account.own);

    cJSON *const others = add_object(json, json->root, "loss_of");
    if (result->sorting) {
        const loss_account sorting = loss_account_of(result->sorting);
        add_split(json, others, "sorting", &sorting.own);
    }
    add_split(json, others, "oracle", &account.oracle);

    json_add_number(json, json->root, "unreachable", 1 - account.oracle.napfd);
    json_add_number(json, json->root, "exploration_cost", account.exploration);
    add_ranking(json, "costliest_cycles", result, BY_CYCLE, history);
    add_ranking(json, "costliest_tests", result, BY_TEST, history);
}

static void add_experiments(json_builder *json, const diagnosis *result, uint64_t seed) {
    cJSON *const scores = add_object(json, json->root, "scores");
    add_estimate_object(json, scores, "run", "mean", result->score);
    add_estimate_object(json, scores, "sorting", "mean", result->sorting_score);
    add_estimate_object(json, scores, "random", "mean", result->random_score);
    if (result->learning_gain.count)
        add_estimate_object(json, json->root, "learning", "gain", result->learning_gain);
    if (result->changes_gain.count)
        add_estimate_object(json, json->root, "changed_files", "gain", result->changes_gain);

    json_add_number(json, json->root, "changes_tried", (double)result->changes_tried);
    const short_text first_fresh_seed = short_format("%" PRIu64, seed + FRESH_SEED_OFFSET);
    json_add_string(json, json->root, "first_fresh_seed", first_fresh_seed.text);
}

static void add_conclusion(json_builder *json, const diagnosis *result) {
    json_add_string(json, json->root, "conclusion", diagnosis_conclusion(result).text);
    json_add_string(json, json->root, "checked", diagnosis_what_was_checked(result, true).text);
    if (result->reward_cost.count)
        add_estimate_object(json, json->root, "reward_cost", "cost", result->reward_cost);
}

static void add_policy(json_builder *json, const policy_account *account) {
    cJSON *const policy = add_object(json, json->root, "policy");
    json_add_string(json, policy, "message", account->text);
    cJSON *const list = add_list(json, policy, "follows");
    for (size_t i = 0; i < account->count; i++) {
        const followed_input *const followed = &account->inputs[i];
        cJSON *const object = add_object(json, list, NULL);
        json_add_string(json, object, "input", followed->input);
        json_add_number(json, object, "correlation", followed->policy);
        json_add_number(json, object, "failing_correlation", followed->failing);
    }
}

static void add_remedies(json_builder *json, const diagnosis *result) {
    cJSON *const list = add_list(json, json->root, "remedies");
    for (size_t i = 0; i < result->remedy_count; i++) {
        const remedy_flag flag = flag_of_remedy(&result->remedies[i]);
        cJSON *const object = add_object(json, list, NULL);
        json_add_string(json, object, "setting", flag.name.text);
        json_add_string(json, object, "value", flag.value);
        add_estimate(json, object, "gain", result->remedies[i].gain);
    }
}

static void add_term(json_builder *json, cJSON *list, const diagnosis *result, size_t index) {
    const formula_part *const part = &result->terms->split.parts[index];
    cJSON *const object = add_object(json, list, NULL);
    json_add_string(json, object, "text", part->text);
    json_add_string(json, object, "kind", part_kind_name(part->kind));
    json_add_string(json, object, "without", part->without);
    json_add(json, object, "culprit", cJSON_CreateBool(index == result->culprit));
    if (result->gain_without[index].count) {
        json_add(json, object, "sound_without", cJSON_CreateBool(result->leaves_sound[index]));
        add_estimate(json, object, "gain_without", result->gain_without[index]);
    }

    const double *const series = terms_series(result->terms, index);
    cJSON *const means = add_list(json, object, "mean_by_cycle");
    for (size_t cycle = 0; cycle < result->terms->cycles; cycle++)
        json_add_number(json, means, NULL, series[cycle]);
}

static void add_terms(json_builder *json, const diagnosis *result) {
    cJSON *const list = add_list(json, json->root, "terms");
    for (size_t i = 0; i < result->terms->split.count; i++)
        add_term(json, list, result, i);
}

bool diagnosis_write_json(const diagnosis *result, const dataset *data,
                          const retecs_settings *settings, FILE *out, retecs_error *error) {
    json_builder json = json_start("retecs-diagnosis", JSON_VERSION);
    json_add_string(&json, json.root, "retecs", RETECS_VERSION);
    json_add_string(&json, json.root, "data", data->path);
    settings_to_json(&json, json.root, "settings", settings);

    add_losses(&json, result, data->history);
    json_add(&json, json.root, "experimented", cJSON_CreateBool(result->experimented));
    if (result->experimented)
        add_experiments(&json, result, settings->seed);
    add_conclusion(&json, result);
    add_policy(&json, &result->policy);
    findings_to_json(&json, "findings", &result->findings, data->history);
    add_remedies(&json, result);
    add_terms(&json, result);
    return json_write(&json, out, error);
}
