#include "explorer/stored_edits.h"

#include <string.h>

void edits_save(const recipe *plan, const retecs_history *history, json_builder *json, cJSON *run) {
    const edit_list *const edits = &plan->settings->edits;
    cJSON *const list = edits->count ? json_add(json, run, "edits", cJSON_CreateArray()) : NULL;
    for (const verdict_edit *edit = edits->of; edit < edits->of + edits->count; edit++) {
        cJSON *const object = json_add(json, list, NULL, cJSON_CreateObject());
        json_add_string(json, object, "test", retecs_history_test_name(history, edit->test));
        json_add_number(json, object, "first", (double)edit->first);
        json_add_number(json, object, "last", (double)edit->last);
        json_add(json, object, "fails", cJSON_CreateBool(edit->fails));
    }
}

static bool read_edit(const cJSON *item, const retecs_history *history, verdict_edit *edit, retecs_error *error) {
    const char *const name = json_string(item, "test");
    if (!name || !cJSON_IsBool(json_get(item, "fails")))
        return FAIL(error, "it needs a 'test', and 'fails' as true or false");
    edit->fails = cJSON_IsTrue(json_get(item, "fails"));
    edit->test = names_find(&history->names, name, strlen(name));
    if (edit->test >= history->tests) return FAIL(error, "the data has no test '%.200s'", name);
    return json_count(item, "first", 1, history->cycles, &edit->first, error) &&
           json_count(item, "last", edit->first, history->cycles, &edit->last, error);
}

bool edits_restore(const cJSON *run, const retecs_history *history, recipe *plan, retecs_error *error) {
    const cJSON *const list = json_get(run, "edits"), *item;
    if (!list) return true;
    if (!cJSON_IsArray(list) || cJSON_GetArraySize(list) > MOST_EDITS)
        return FAIL(error, "'edits' must be a list of at most %d", MOST_EDITS);
    if (history->ran) return FAIL(error, "a pipeline's log cannot have 'edits'");
    cJSON_ArrayForEach(item, list) {
        verdict_edit edit;
        if (!read_edit(item, history, &edit, error) || !recipe_edit(plan, edit, error))
            return FAIL_WITHIN(error, "edit %zu", plan->settings->edits.count + 1);
    }
    return true;
}
