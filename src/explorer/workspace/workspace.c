#include "explorer/workspace/workspace.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "explorer/game/board.h"
#include "explorer/rows.h"
#include "explorer/search.h"
#include "explorer/workspace/fields.h"
#include "explorer/workspace/stored_run.h"
#include "explorer/workspace/stored_sweep.h"

#define FORMAT "retecs-workspace"

/* The plain version has no games, played runs or edited verdicts. */
enum { PLAIN_VERSION = 1, VERSION = 2 };

enum { MOST_WORKSPACE_MIB = 64 };

static const char *charted_name_at(size_t index) {
    return charted_metric(index) ? metric_workspace_name(charted_metric(index)) : NULL;
}

/* A member of the position that is stored under its own name. */
#define FIELD(name) .key = #name, .offset = offsetof(position, name)

static const stored_field position_fields[] = {
    {FIELD(cycle), .most = MOST_ROWS},
    {FIELD(phase), .names = phase_name_at},
    {FIELD(in_update), .most = 1},
    {FIELD(run), .most = MOST_EXPLORER_RUNS - 1},
    {FIELD(other), .most = MOST_EXPLORER_RUNS - 1},
    {FIELD(metric), .names = charted_name_at},
    {FIELD(filter), .names = filter_name_at},
    {FIELD(sort), .names = sort_name_at},
    {FIELD(reversed), .most = 1},
    {FIELD(flat), .most = 1},
    {FIELD(seeks_back), .most = 1},
    {.key = "against_rival", .offset = offsetof(position, against_test), .most = 1},
    {FIELD(occurrence), .most = MOST_ROWS},
    {.key = "chart_zoom", .offset = offsetof(position, zoom), .most = MOST_ROWS},
    {FIELD(fixed_axes), .most = 1},
    {.key = "map_order", .offset = offsetof(position, test_order), .names = test_order_name_at},
    {0},
};

static cJSON *add_file(json_builder *json, const char *key, const char *path,
                       const sha256_text *hash) {
    cJSON *const object = json_add(json, json->root, key, cJSON_CreateObject());
    path_save(path, json, object, "path");
    json_add_string(json, object, "sha256", hash->hex);
    return object;
}

static void add_read_flag(json_builder *json, cJSON *object, const read_flag *flag,
                          const read_options *options) {
    const char *const value = (const char *)options + flag->offset;
    if (!value[0])
        return;
    /* The path of the changes is made absolute too, unless it is a pattern with {} in it. */
    const bool is_path = value == options->changes && !strstr(value, "{}");
    char *const absolute = is_path ? realpath(value, NULL) : NULL;
    json_add_string(json, object, flag->name, absolute ? absolute : value);
    free(absolute);
}

static void add_data(json_builder *json, const dataset *data) {
    const read_options *const options = &data->options;
    cJSON *const object = add_file(json, "data", data->path, &data->hash);
    for (size_t i = 0; i < read_flag_count; i++)
        add_read_flag(json, object, &read_flags[i], options);

    cJSON *const columns = json_add(json, object, "columns", cJSON_CreateObject());
    for (size_t role = 0; role_name_at(role); role++) {
        if (options->column[role][0])
            json_add_string(json, columns, role_name_at(role), options->column[role]);
    }
    if (options->changes_column[0])
        json_add_string(json, columns, "changes", options->changes_column);
}

static void add_runs(json_builder *json, const explorer_model *model) {
    cJSON *const runs = json_add(json, json->root, "runs", cJSON_CreateArray());
    for (size_t i = 0; i < model->run_count; i++) {
        cJSON *const run = json_add(json, runs, NULL, cJSON_CreateObject());
        json_add(json, run, "band", cJSON_CreateBool(model->runs[i]->wants_band));
        stored_run_save(&model->runs[i]->recipe, model->history, json, run);
    }
}

static void add_held_axes(json_builder *json, cJSON *at, const held_axes *held) {
    cJSON *const axes = json_add(json, at, "held_axes", cJSON_CreateArray());
    for (const held_axis *axis = held->items; axis < held->items + held->count; axis++) {
        cJSON *const object = json_add(json, axes, NULL, cJSON_CreateObject());
        json_add_string(json, object, "quantity", axis->quantity);
        json_add_number(json, object, "low", axis->low);
        json_add_number(json, object, "high", axis->high);
    }
}

static cJSON *add_position(json_builder *json, const explorer_model *model) {
    const retecs_history *const history = model->history;
    cJSON *const at = json_add(json, json->root, "position", cJSON_CreateObject());
    fields_save(position_fields, &model->at, json, at);
    add_held_axes(json, at, &model->at.held);
    if (model->test != NO_NAME)
        json_add_string(json, at, "test", retecs_history_test_name(history, model->test));
    if (model->chosen_other_test != NO_NAME) {
        json_add_string(json, at, "rival",
                        retecs_history_test_name(history, model->chosen_other_test));
    }
    json_add_string(json, at, "sought", model->sought);
    json_add_string(json, at, "filter_formula", model->filter_formula);
    json_add_string(json, at, "search", model->search);
    return at;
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
    if (model->sweep)
        sweep_save(model->sweep, &json);
    if (model->game.on) {
        json_add(&json, json.root, "in_game", cJSON_CreateTrue());
        json_add_number(&json, json.root, "seen", (double)model->game.seen);
    }
    *position_object = add_position(&json, model);
    json_add_string(&json, json.root, "theme", theme_name);
    return json;
}

static bool read_data_options(const cJSON *data, read_options *options, retecs_error *error) {
    for (size_t i = 0; i < read_flag_count; i++) {
        const char *const value = json_string(data, read_flags[i].name);
        if (value && !read_flag_set(&read_flags[i], options, value, error))
            return false;
    }

    const cJSON *const columns = json_get(data, "columns");
    for (size_t role = 0; role_name_at(role); role++) {
        const char *const name = json_string(columns, role_name_at(role));
        if (name)
            snprintf(options->column[role], sizeof options->column[role], "%s", name);
    }
    snprintf(options->changes_column, sizeof options->changes_column, "%s",
             string_or_empty(columns, "changes"));
    return true;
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
    return read_data_options(data, &saved->reading, error);
}

static bool read_runs(workspace *saved, retecs_error *error) {
    const cJSON *const runs = json_get(saved->document, "runs");
    if (!is_list_of_at_most(runs, MOST_EXPLORER_RUNS) || !runs->child)
        return FAIL(error, "'runs' must be a list of 1 to %d", MOST_EXPLORER_RUNS);

    model_start *const start = &saved->start;
    const cJSON *run;
    cJSON_ArrayForEach(run, runs) {
        const size_t slot = start->run_count;
        start->run_count++;
        start->bands[slot] = cJSON_IsTrue(json_get(run, "band"));
        if (!stored_run_read_stages(run, &start->recipes[slot], error))
            return FAIL_WITHIN(error, "run %zu", slot + 1);
    }
    return true;
}

static bool read_held_axis(const cJSON *object, held_axis *axis, retecs_error *error) {
    const char *const quantity = json_string(object, "quantity");
    axis->low = cJSON_GetNumberValue(json_get(object, "low"));
    axis->high = cJSON_GetNumberValue(json_get(object, "high"));
    if (!quantity || !isfinite(axis->low) || !isfinite(axis->high) || axis->low > axis->high) {
        return FAIL(
            error, "each of 'held_axes' needs a 'quantity', a 'low' and a 'high' that is no lower");
    }
    snprintf(axis->quantity, sizeof axis->quantity, "%s", quantity);
    return true;
}

static bool read_held_axes(const cJSON *axes, held_axes *held, retecs_error *error) {
    if (axes && !is_list_of_at_most(axes, MOST_HELD_AXES))
        return FAIL(error, "'held_axes' must be a list of at most %d", MOST_HELD_AXES);
    const cJSON *axis;
    cJSON_ArrayForEach(axis, axes) {
        if (!read_held_axis(axis, &held->items[held->count], error))
            return false;
        held->count++;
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

    if (!fields_restore(position_fields, &start->at, saved->position, error))
        return false;
    if (!read_held_axes(json_get(saved->position, "held_axes"), &start->at.held, error))
        return false;
    if (start->at.run >= start->run_count)
        return FAIL(error, "'run' names a run that is not there");
    return true;
}

static bool read_members(workspace *saved, retecs_error *error) {
    if (!json_check_format(saved->document, FORMAT, VERSION, error))
        return false;
    if (!read_files(saved, error))
        return false;
    if (!read_runs(saved, error))
        return false;
    if (!read_position(saved, error))
        return false;
    return sweep_restore(saved->document, &saved->reading, &saved->start.sweep, error);
}

static bool read_document(workspace *saved, const source_spec *spec, retecs_error *error) {
    saved->document = json_read(spec, MOST_WORKSPACE_MIB, NULL, error);
    if (!saved->document)
        return false;
    if (!read_members(saved, error))
        return FAIL_WITHIN(error, "%s", spec->path);
    return true;
}

workspace *workspace_read(const source_spec *spec, retecs_error *error) {
    workspace *const saved = allocate(1, sizeof *saved, error);
    if (!saved)
        return NULL;
    if (read_document(saved, spec, error))
        return saved;

    /* A bad setting is bad usage on the command line, but in a file it is bad data. */
    if (error)
        error->status = RETECS_BAD_DATA;
    workspace_free(saved);
    return NULL;
}

bool workspace_attach(workspace *saved, const retecs_history *history, retecs_error *error) {
    const cJSON *const runs = json_get(saved->document, "runs");
    for (size_t i = 0; i < saved->start.run_count; i++) {
        const cJSON *const run = cJSON_GetArrayItem(runs, (int)i);
        if (!stored_run_attach(run, history, &saved->orders, &saved->start.recipes[i], error))
            return FAIL_WITHIN(error, "run %zu", i + 1);
    }
    return true;
}

void workspace_free(workspace *saved) {
    if (!saved)
        return;
    cJSON_Delete(saved->document);
    played_pool_free(saved->orders);
    sweep_release(saved->start.sweep);
    free(saved);
}
