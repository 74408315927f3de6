#include "explorer/workspace/stored_run.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "explorer/workspace/fields.h"
#include "io/store/settings_io.h"

static void save_stages(const run_recipe *recipe, json_builder *json, cJSON *run) {
    cJSON *const stages = json_add(json, run, "stages", cJSON_CreateArray());
    for (size_t index = 0; index < recipe->stages; index++) {
        cJSON *const object = json_add(json, stages, NULL, cJSON_CreateObject());
        json_add_number(json, object, "from", (double)recipe->from[index]);
        retecs_settings settings = recipe->settings[index];
        /* The player is no agent that settings can name. The member "played" stands for it. */
        if (is_played(&settings))
            retecs_settings_set(&settings, "agent", "random", NULL);
        settings_to_json(json, object, "settings", &settings);
    }
}

/* An edit's test is stored by its name. */
static void save_edits(const edit_list *edits, const retecs_history *history, json_builder *json,
                       cJSON *run) {
    cJSON *const list = json_add(json, run, "edits", cJSON_CreateArray());
    for (const verdict_edit *edit = edits->items; edit < edits->items + edits->count; edit++) {
        cJSON *const object = json_add(json, list, NULL, cJSON_CreateObject());
        json_add_string(json, object, "test", retecs_history_test_name(history, edit->test));
        json_add_number(json, object, "first", (double)edit->first);
        json_add_number(json, object, "last", (double)edit->last);
        json_add(json, object, "fails", cJSON_CreateBool(edit->fails));
    }
}

/* A cycle's order lists its rows from first to last, numbered from 0 as they stand in the file. */
static void save_orders(const retecs_settings *settings, json_builder *json, cJSON *run) {
    cJSON *const orders = json_add(json, run, "played", cJSON_CreateArray());
    cJSON *const with_hindsight = json_add(json, run, "with_hindsight", cJSON_CreateArray());
    for (size_t cycle = 1; cycle <= cycles_played(settings); cycle++) {
        const played_cycle *const played = played_cycle_at(settings->played, cycle);
        if (played->with_hindsight)
            json_add_number(json, with_hindsight, NULL, (double)cycle);
        cJSON *const rows = json_add(json, orders, NULL, cJSON_CreateArray());
        for (size_t place = 0; place < played->count; place++)
            json_add_number(json, rows, NULL, played->order[place]);
    }
}

void stored_run_save(const run_recipe *recipe, const retecs_history *history, json_builder *json,
                     cJSON *run) {
    const retecs_settings *const first = &recipe->settings[0];
    save_stages(recipe, json, run);
    if (first->edits.count)
        save_edits(&first->edits, history, json, run);
    if (is_played(first))
        save_orders(first, json, run);
}

/* The first stage starts at cycle 1, and each other no earlier than the one before it. */
static bool read_stage(const cJSON *object, run_recipe *recipe, retecs_error *error) {
    const size_t index = recipe->stages;
    recipe->stages++;
    settings_init(&recipe->settings[index]);

    const size_t earliest = index ? recipe->from[index - 1] : 1;
    const size_t latest = index ? MOST_ROWS : 1;
    if (!json_count(object, "from", earliest, latest, &recipe->from[index], error))
        return false;
    return settings_from_json(json_get(object, "settings"), &recipe->settings[index], NULL, error);
}

bool stored_run_read_stages(const cJSON *run, run_recipe *recipe, retecs_error *error) {
    const cJSON *const stages = json_get(run, "stages");
    if (!is_list_of_at_most(stages, MOST_STAGES) || !stages->child)
        return FAIL(error, "'stages' must be a list of 1 to %d", MOST_STAGES);
    const cJSON *object;
    cJSON_ArrayForEach(object, stages) {
        if (!read_stage(object, recipe, error))
            return false;
    }
    return true;
}

static bool restore_edit(const cJSON *object, const retecs_history *history, run_recipe *recipe,
                         retecs_error *error) {
    const char *const name = json_string(object, "test");
    const cJSON *const fails = json_get(object, "fails");
    if (!name || !cJSON_IsBool(fails))
        return FAIL(error, "it needs a 'test', and 'fails' as true or false");

    verdict_edit edit = {.fails = cJSON_IsTrue(fails)};
    edit.test = names_find(&history->names, name, strlen(name));
    if (edit.test >= history->tests)
        return FAIL(error, "the data has no test '%.200s'", name);
    if (!json_count(object, "first", 1, history->cycles, &edit.first, error))
        return false;
    if (!json_count(object, "last", edit.first, history->cycles, &edit.last, error))
        return false;
    return recipe_edit(recipe, edit, error);
}

static bool restore_edits(const cJSON *run, const retecs_history *history, run_recipe *recipe,
                          retecs_error *error) {
    const cJSON *const edits = json_get(run, "edits");
    if (!edits)
        return true;
    if (!is_list_of_at_most(edits, MOST_EDITS))
        return FAIL(error, "'edits' must be a list of at most %d", MOST_EDITS);
    if (history->ran)
        return FAIL(error, "a pipeline's log cannot have 'edits'");

    const cJSON *edit;
    cJSON_ArrayForEach(edit, edits) {
        if (!restore_edit(edit, history, recipe, error))
            return FAIL_WITHIN(error, "edit %zu", recipe->settings->edits.count + 1);
    }
    return true;
}

/* Returns false unless `rows` lists each row of the cycle once. `listed` starts all false. */
static bool copy_order(const cJSON *rows, played_cycle *played, bool *listed) {
    if (!cJSON_IsArray(rows) || (size_t)cJSON_GetArraySize(rows) != played->count)
        return false;
    size_t place = 0;
    const cJSON *item;
    cJSON_ArrayForEach(item, rows) {
        const double number = cJSON_GetNumberValue(item);
        const bool is_row =
            number >= 0 && number < (double)played->count && number == floor(number);
        if (!is_row)
            return false;
        const uint32_t row = (uint32_t)number;
        if (listed[row])
            return false;
        listed[row] = true;
        played->order[place++] = row;
    }
    return true;
}

static bool read_order(const cJSON *rows, played_cycle *played, retecs_error *error) {
    bool *const listed = allocate(played->count, sizeof *listed, error);
    if (!listed)
        return false;
    const bool valid = copy_order(rows, played, listed);
    free(listed);
    if (!valid) {
        return FAIL(error, "'played' must list each row of cycle %zu once, from 0 to %zu",
                    played->cycle, played->count - 1);
    }
    return true;
}

static bool lists_cycle(const cJSON *list, size_t cycle) {
    const cJSON *item;
    cJSON_ArrayForEach(item, list) {
        if (cJSON_GetNumberValue(item) == (double)cycle)
            return true;
    }
    return false;
}

static bool restore_orders(const cJSON *run, const retecs_history *history, played_cycle **pool,
                           run_recipe *recipe, retecs_error *error) {
    const cJSON *const orders = json_get(run, "played");
    if (!orders)
        return true;
    if (!is_list_of_at_most(orders, history->cycles))
        return FAIL(error, "'played' must be a list of at most %zu cycles", history->cycles);
    if (history->ran)
        return FAIL(error, "a pipeline's log cannot have been 'played'");

    played_cycle *latest = NULL;
    const cJSON *rows;
    cJSON_ArrayForEach(rows, orders) {
        latest = played_cycle_new(pool, latest, history, error);
        if (!latest)
            return false;
        if (!read_order(rows, latest, error))
            return false;
        if (lists_cycle(json_get(run, "with_hindsight"), latest->cycle))
            latest->with_hindsight = true;
    }
    recipe_play(recipe, latest);
    return true;
}

bool stored_run_attach(const cJSON *run, const retecs_history *history, played_cycle **pool,
                       run_recipe *recipe, retecs_error *error) {
    if (!restore_edits(run, history, recipe, error))
        return false;
    return restore_orders(run, history, pool, recipe, error);
}
