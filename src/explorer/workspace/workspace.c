#include "explorer/workspace/workspace.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "explorer/game/board.h"
#include "explorer/rows.h"
#include "explorer/search.h"
#include "explorer/sweep.h"
#include "explorer/workspace/fields.h"
#include "study/recipe.h"

/* ---- A run's edited verdicts in a workspace, where tests go by their names. */

static void edits_save(const run_recipe *recipe, const retecs_history *history, json_builder *json,
                       cJSON *run) {
    const edit_list *const edits = &recipe->settings->edits;
    cJSON *const list = edits->count ? json_add(json, run, "edits", cJSON_CreateArray()) : NULL;
    for (const verdict_edit *edit = edits->of; edit < edits->of + edits->count; edit++) {
        cJSON *const object = json_add(json, list, NULL, cJSON_CreateObject());
        json_add_string(json, object, "test", retecs_history_test_name(history, edit->test));
        json_add_number(json, object, "first", (double)edit->first);
        json_add_number(json, object, "last", (double)edit->last);
        json_add(json, object, "fails", cJSON_CreateBool(edit->fails));
    }
}

static bool read_edit(const cJSON *item, const retecs_history *history, verdict_edit *edit,
                      retecs_error *error) {
    const char *const name = json_string(item, "test");
    if (!name || !cJSON_IsBool(json_get(item, "fails")))
        return FAIL(error, "it needs a 'test', and 'fails' as true or false");
    edit->fails = cJSON_IsTrue(json_get(item, "fails"));
    edit->test = names_find(&history->names, name, strlen(name));
    if (edit->test >= history->tests)
        return FAIL(error, "the data has no test '%.200s'", name);
    return json_count(item, "first", 1, history->cycles, &edit->first, error) &&
           json_count(item, "last", edit->first, history->cycles, &edit->last, error);
}

static bool edits_restore(const cJSON *run, const retecs_history *history, run_recipe *recipe,
                          retecs_error *error) {
    const cJSON *const list = json_get(run, "edits");
    const cJSON *item;
    if (!list)
        return true;
    if (!cJSON_IsArray(list) || cJSON_GetArraySize(list) > MOST_EDITS)
        return FAIL(error, "'edits' must be a list of at most %d", MOST_EDITS);
    if (history->ran)
        return FAIL(error, "a pipeline's log cannot have 'edits'");
    cJSON_ArrayForEach(item, list) {
        verdict_edit edit;
        if (!read_edit(item, history, &edit, error) || !recipe_edit(recipe, edit, error))
            return FAIL_WITHIN(error, "edit %zu", recipe->settings->edits.count + 1);
    }
    return true;
}

/* ---- Workspaces: the data's path and hash, the runs and forks, and the position, as versioned
 * JSON. */

#define FORMAT "retecs-workspace"
enum { PLAIN_VERSION = 1, VERSION = 2 };

static const char *charted_name_at(size_t index) {
    return charted_metric(index) ? metric_workspace_name(charted_metric(index)) : NULL;
}

#define FIELD(name) #name, offsetof(position, name)

static const stored_field position_fields[] = {
    {FIELD(cycle), NULL, MOST_ROWS},
    {FIELD(phase), phase_name_at, 0},
    {FIELD(in_update), NULL, 1},
    {FIELD(run), NULL, MOST_EXPLORER_RUNS - 1},
    {FIELD(other), NULL, MOST_EXPLORER_RUNS - 1},
    {FIELD(metric), charted_name_at, 0},
    {FIELD(filter), filter_name_at, 0},
    {FIELD(sort), sort_name_at, 0},
    {FIELD(reversed), NULL, 1},
    {FIELD(flat), NULL, 1},
    {FIELD(seeks_back), NULL, 1},
    {"against_rival", offsetof(position, against_test), NULL, 1},
    {FIELD(occurrence), NULL, MOST_ROWS},
    {"chart_zoom", offsetof(position, zoom), NULL, MOST_ROWS},
    {FIELD(fixed_axes), NULL, 1},
    {"map_order", offsetof(position, test_order), test_order_name_at, 0},
    {0},
};

/* Paths are made absolute, so that the workspace opens from any folder. */
static cJSON *add_file(json_builder *json, const char *key, const char *path,
                       const sha256_text *hash) {
    cJSON *const object = json_add(json, json->root, key, cJSON_CreateObject());
    char *absolute = realpath(path, NULL);
    json_add(json, object, "path", cJSON_CreateString(absolute ? absolute : path));
    json_add_string(json, object, "sha256", hash->hex);
    free(absolute);
    return object;
}

static void add_data(json_builder *json, const dataset *data) {
    cJSON *const object = add_file(json, "data", data->path, &data->hash);
    for (const read_flag *flag = read_flags; flag < read_flags + read_flag_count; flag++) {
        const char *const value = (const char *)&data->options + flag->offset;
        char *const absolute =
            value == data->options.changes && !strstr(value, "{}") ? realpath(value, NULL) : NULL;
        if (value[0])
            json_add_string(json, object, flag->name, absolute ? absolute : value);
        free(absolute);
    }
    cJSON *const columns = json_add(json, object, "columns", cJSON_CreateObject());
    for (size_t i = 0; role_name_at(i); i++) {
        if (data->options.column[i][0])
            json_add_string(json, columns, role_name_at(i), data->options.column[i]);
    }
    if (data->options.changes_column[0])
        json_add_string(json, columns, "changes", data->options.changes_column);
}

static void add_runs(json_builder *json, const explorer_model *model) {
    cJSON *const runs = json_add(json, json->root, "runs", cJSON_CreateArray());
    for (size_t i = 0; i < model->run_count; i++) {
        const run_recipe *const recipe = &model->runs[i]->recipe;
        cJSON *const run = json_add(json, runs, NULL, cJSON_CreateObject());
        json_add(json, run, "band", cJSON_CreateBool(model->runs[i]->wants_band));
        cJSON *const stages = json_add(json, run, "stages", cJSON_CreateArray());
        for (size_t k = 0; k < recipe->stages; k++) {
            cJSON *const object = json_add(json, stages, NULL, cJSON_CreateObject());
            json_add_number(json, object, "from", (double)recipe->from[k]);
            retecs_settings settings = recipe->settings[k];
            /* The player is no agent that settings can name; "played" stands for it. */
            if (is_played(&settings))
                retecs_settings_set(&settings, "agent", "random", NULL);
            settings_to_json(json, object, "settings", &settings);
        }
        edits_save(recipe, model->history, json, run);
        orders_save(recipe, json, run);
    }
}

static void add_held_axes(json_builder *json, cJSON *at, const held_axes *held) {
    cJSON *const axes = json_add(json, at, "held_axes", cJSON_CreateArray());
    for (const held_axis *axis = held->of; axis < held->of + held->count; axis++) {
        cJSON *const object = json_add(json, axes, NULL, cJSON_CreateObject());
        json_add_string(json, object, "quantity", axis->quantity);
        json_add_number(json, object, "low", axis->low);
        json_add_number(json, object, "high", axis->high);
    }
}

/* An older release must refuse only the workspaces that it would show wrongly. */
static int version_needed(const explorer_model *model) {
    if (model->game.on || game_find_player(model->runs, model->run_count) != NO_ROW)
        return VERSION;
    for (size_t i = 0; i < model->run_count; i++) {
        if (model->runs[i]->recipe.settings->edits.count)
            return VERSION;
    }
    return PLAIN_VERSION;
}

json_builder workspace_make(const explorer_model *model, const char *theme_name,
                            cJSON **position_object) {
    json_builder json = json_start(FORMAT, version_needed(model));
    add_data(&json, model->input->data);
    if (model->input->agent_path[0])
        add_file(&json, "agent", model->input->agent_path, &model->input->agent_hash);
    add_runs(&json, model);
    if (model->grid)
        sweep_save(model->grid, &json);
    if (model->game.on)
        json_add(&json, json.root, "in_game", cJSON_CreateTrue());
    if (model->game.on)
        json_add_number(&json, json.root, "seen", (double)model->game.seen);
    cJSON *const at = json_add(&json, json.root, "position", cJSON_CreateObject());
    fields_save(position_fields, &model->at, &json, at);
    add_held_axes(&json, at, &model->at.held);
    if (model->test != NO_NAME)
        json_add_string(&json, at, "test", retecs_history_test_name(model->history, model->test));
    if (model->chosen_other_test != NO_NAME) {
        json_add_string(&json, at, "rival",
                        retecs_history_test_name(model->history, model->chosen_other_test));
    }
    json_add_string(&json, at, "sought", model->sought);
    json_add_string(&json, at, "filter_formula", model->filter_formula);
    json_add_string(&json, at, "search", model->search);
    json_add_string(&json, json.root, "theme", theme_name);
    *position_object = at;
    return json;
}

static bool read_files(workspace *saved, retecs_error *error) {
    const cJSON *const data = json_get(saved->document, "data");
    const cJSON *const agent = json_get(saved->document, "agent");
    saved->data_path = json_string(data, "path");
    saved->data_hash = json_string(data, "sha256");
    saved->agent_path = json_string(agent, "path");
    saved->agent_hash = json_string(agent, "sha256");
    if (!saved->data_path || !saved->data_hash)
        return FAIL(error, "'data' needs a 'path' and a 'sha256'");
    if (agent && (!saved->agent_path || !saved->agent_hash))
        return FAIL(error, "'agent' needs a 'path' and a 'sha256'");
    for (const read_flag *flag = read_flags; flag < read_flags + read_flag_count; flag++) {
        const char *const value = json_string(data, flag->name);
        if (value && !read_flag_set(flag, &saved->reading, value, error))
            return false;
    }
    for (size_t i = 0; role_name_at(i); i++) {
        const char *const name = json_string(json_get(data, "columns"), role_name_at(i));
        if (name)
            snprintf(saved->reading.column[i], sizeof saved->reading.column[i], "%s", name);
    }
    const char *const lists = json_string(json_get(data, "columns"), "changes");
    snprintf(saved->reading.changes_column, sizeof saved->reading.changes_column, "%s",
             lists ? lists : "");
    return true;
}

static bool read_recipe(const cJSON *stages, run_recipe *recipe, retecs_error *error) {
    if (!cJSON_IsArray(stages) || !stages->child || cJSON_GetArraySize(stages) > MOST_STAGES)
        return FAIL(error, "'stages' must be a list of 1 to %d", MOST_STAGES);
    const cJSON *item;
    cJSON_ArrayForEach(item, stages) {
        const size_t k = recipe->stages++;
        settings_init(&recipe->settings[k]);
        if (!json_count(item, "from", k ? recipe->from[k - 1] : 1, k ? MOST_ROWS : 1,
                        &recipe->from[k], error) ||
            !settings_from_json(json_get(item, "settings"), &recipe->settings[k], NULL, error))
            return false;
    }
    return true;
}

static bool read_runs(workspace *saved, retecs_error *error) {
    const cJSON *const runs = json_get(saved->document, "runs");
    const cJSON *run;
    if (!cJSON_IsArray(runs) || !runs->child || cJSON_GetArraySize(runs) > MOST_EXPLORER_RUNS)
        return FAIL(error, "'runs' must be a list of 1 to %d", MOST_EXPLORER_RUNS);
    cJSON_ArrayForEach(run, runs) {
        const size_t i = saved->start.run_count++;
        saved->start.bands[i] = cJSON_IsTrue(json_get(run, "band"));
        if (!read_recipe(json_get(run, "stages"), &saved->start.runs[i], error))
            return FAIL_WITHIN(error, "run %zu", i + 1);
    }
    return true;
}

static bool read_held_axes(const cJSON *axes, held_axes *held, retecs_error *error) {
    if (axes && (!cJSON_IsArray(axes) || cJSON_GetArraySize(axes) > MOST_HELD_AXES))
        return FAIL(error, "'held_axes' must be a list of at most %d", MOST_HELD_AXES);
    const cJSON *item;
    cJSON_ArrayForEach(item, axes) {
        held_axis *const axis = &held->of[held->count++];
        const char *const quantity = json_string(item, "quantity");
        axis->low = cJSON_GetNumberValue(json_get(item, "low"));
        axis->high = cJSON_GetNumberValue(json_get(item, "high"));
        if (!quantity || !isfinite(axis->low) || !isfinite(axis->high) || axis->low > axis->high) {
            return FAIL(
                error,
                "each of 'held_axes' needs a 'quantity', a 'low' and a 'high' that is no lower");
        }
        snprintf(axis->quantity, sizeof axis->quantity, "%s", quantity);
    }
    return true;
}

static bool read_position(workspace *saved, retecs_error *error) {
    model_start *const start = &saved->start;
    saved->position = json_get(saved->document, "position");
    saved->theme_name = json_string(saved->document, "theme");
    start->in_game = cJSON_IsTrue(json_get(saved->document, "in_game"));
    json_count(saved->document, "seen", 0, MOST_ROWS, &start->seen, NULL);
    start->at = (position){.cycle = 1, .phase = PHASE_LEARN};
    start->test = json_string(saved->position, "test");
    start->other_test = json_string(saved->position, "rival");
    start->sought = json_string(saved->position, "sought");
    start->filter_formula = json_string(saved->position, "filter_formula");
    start->search = json_string(saved->position, "search");
    return fields_restore(position_fields, &start->at, saved->position, error) &&
           read_held_axes(json_get(saved->position, "held_axes"), &start->at.held, error) &&
           (start->at.run < start->run_count || FAIL(error, "'run' names a run that is not there"));
}

workspace *workspace_read(const source_spec *spec, retecs_error *error) {
    workspace *saved = allocate(1, sizeof *saved, error);
    if (!saved)
        return NULL;
    saved->document = json_read(spec, 64, NULL, error);
    if (saved->document && json_check_format(saved->document, FORMAT, VERSION, error) &&
        read_files(saved, error) && read_runs(saved, error) && read_position(saved, error) &&
        sweep_restore(saved->document, &saved->reading, &saved->start.grid, error))
        return saved;
    if (saved->document)
        error_prefix(error, "%s", spec->path);
    if (error)
        error->status = RETECS_BAD_DATA;
    workspace_free(saved);
    return NULL;
}

bool workspace_attach(workspace *saved, const retecs_history *history, retecs_error *error) {
    for (size_t i = 0; i < saved->start.run_count; i++) {
        const cJSON *const run = cJSON_GetArrayItem(json_get(saved->document, "runs"), (int)i);
        run_recipe *const recipe = &saved->start.runs[i];
        if (!edits_restore(run, history, recipe, error) ||
            !orders_restore(run, history, &saved->orders, recipe, error))
            return FAIL_WITHIN(error, "run %zu", i + 1);
    }
    return true;
}

void workspace_free(workspace *saved) {
    if (!saved)
        return;
    cJSON_Delete(saved->document);
    played_pool_free(saved->orders);
    sweep_release(saved->start.grid);
    free(saved);
}
