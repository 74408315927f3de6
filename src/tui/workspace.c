#include "tui/workspace.h"

#include <stdlib.h>
#include <string.h>

#include "engine/metrics.h"
#include "explorer/rows.h"
#include "tui/views/views.h"

#define FORMAT "retecs-workspace"
enum { VERSION = 1 };

static const char *metric_name_at(size_t index) {
    return index < metric_count ? metric_table[index].name : NULL;
}

#define FIELD(name) #name, offsetof(position, name)

/* Choices are stored by name, so that their tables can grow. */
static const struct {
    const char *key;
    size_t offset;
    name_list names;
    size_t most;
} position_fields[] = {
    {FIELD(cycle), NULL, MOST_ROWS},     {FIELD(phase), phase_name_at, 0},         {FIELD(view), view_name_at, 0},
    {FIELD(run), NULL, MOST_TRACKS - 1}, {FIELD(other), NULL, MOST_TRACKS - 1},    {FIELD(metric), metric_name_at, 0},
    {FIELD(filter), filter_name_at, 0},  {FIELD(sort), sort_name_at, 0},           {FIELD(reversed), NULL, 1},
    {FIELD(scroll), NULL, MOST_ROWS},    {FIELD(occurrence), NULL, MOST_ROWS},     {FIELD(axis), NULL, 1},
    {FIELD(panel), NULL, MOST_ROWS},     {FIELD(panel_scroll), NULL, MOST_ROWS},   {FIELD(zoom), NULL, MOST_ZOOM},
    {FIELD(map_cycle), NULL, MOST_ROWS}, {FIELD(map_order), map_order_name_at, 0}, {FIELD(map_top), NULL, MOST_ROWS},
    {FIELD(map_left), NULL, MOST_ROWS},
};

/* Paths are made absolute, so that the workspace opens from any folder. */
static cJSON *add_file(json_builder *json, const char *key, const char *path, const sha256_text *hash) {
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
        if (value[0]) json_add_string(json, object, flag->name, value);
    }
    cJSON *const columns = json_add(json, object, "columns", cJSON_CreateObject());
    for (size_t i = 0; role_name_at(i); i++)
        if (data->options.column[i][0]) json_add_string(json, columns, role_name_at(i), data->options.column[i]);
}

static void add_runs(json_builder *json, const app *self) {
    cJSON *const runs = json_add(json, json->root, "runs", cJSON_CreateArray());
    for (size_t i = 0; i < self->track_count; i++) {
        const recipe *const plan = &self->tracks[i]->plan;
        cJSON *const run = json_add(json, runs, NULL, cJSON_CreateObject());
        json_add(json, run, "band", cJSON_CreateBool(self->tracks[i]->wants_band));
        cJSON *const stages = json_add(json, run, "stages", cJSON_CreateArray());
        for (size_t k = 0; k < plan->stages; k++) {
            cJSON *const object = json_add(json, stages, NULL, cJSON_CreateObject());
            json_add_number(json, object, "from", (double)plan->from[k]);
            settings_to_json(json, object, "settings", &plan->settings[k]);
        }
    }
}

static void add_what_if(json_builder *json, cJSON *parent, const what_if *wish) {
    cJSON *const object = json_add(json, parent, "what_if", cJSON_CreateObject());
    json_add_number(json, object, "slot", (double)wish->slot);
    if (wish->has_results) json_add_number(json, object, "results", (double)wish->results);
    if (wish->has_duration) json_add_number(json, object, "duration", wish->duration);
    if (wish->has_recency) json_add_number(json, object, "recency", wish->recency);
}

bool workspace_save(const app *self, const char *path, retecs_error *error) {
    json_builder json = json_start(FORMAT, VERSION);
    add_data(&json, self->source->data);
    if (self->source->agent_path[0]) add_file(&json, "agent", self->source->agent_path, &self->source->agent_hash);
    add_runs(&json, self);
    cJSON *const at = json_add(&json, json.root, "position", cJSON_CreateObject());
    for (size_t i = 0; i < COUNT_OF(position_fields); i++) {
        const size_t value = *(const size_t *)(const void *)((const char *)&self->at + position_fields[i].offset);
        if (position_fields[i].names)
            json_add_string(&json, at, position_fields[i].key, position_fields[i].names(value));
        else
            json_add_number(&json, at, position_fields[i].key, (double)MIN(value, position_fields[i].most));
    }
    if (self->test != NO_NAME) json_add_string(&json, at, "test", retecs_history_test_name(self->history, self->test));
    json_add_string(&json, at, "search", self->search);
    add_what_if(&json, at, &self->imagined);
    json_add_string(&json, json.root, "theme", self->look.name);
    return json_save(&json, path, error);
}

static bool read_files(workspace *saved, retecs_error *error) {
    const cJSON *const data = json_get(saved->document, "data"), *const agent = json_get(saved->document, "agent");
    saved->data_path = json_string(data, "path");
    saved->data_hash = json_string(data, "sha256");
    saved->agent_path = json_string(agent, "path");
    saved->agent_hash = json_string(agent, "sha256");
    if (!saved->data_path || !saved->data_hash) return FAIL(error, "'data' needs a 'path' and a 'sha256'");
    if (agent && (!saved->agent_path || !saved->agent_hash))
        return FAIL(error, "'agent' needs a 'path' and a 'sha256'");
    for (const read_flag *flag = read_flags; flag < read_flags + read_flag_count; flag++) {
        const char *const value = json_string(data, flag->name);
        if (value && !read_flag_set(flag, &saved->reading, value, error)) return false;
    }
    for (size_t i = 0; role_name_at(i); i++) {
        const char *const name = json_string(json_get(data, "columns"), role_name_at(i));
        if (name) snprintf(saved->reading.column[i], sizeof saved->reading.column[i], "%s", name);
    }
    return true;
}

static bool read_recipe(const cJSON *stages, recipe *plan, retecs_error *error) {
    if (!cJSON_IsArray(stages) || !stages->child || cJSON_GetArraySize(stages) > MOST_STAGES)
        return FAIL(error, "'stages' must be a list of 1 to %d", MOST_STAGES);
    const cJSON *item;
    cJSON_ArrayForEach(item, stages) {
        const size_t k = plan->stages++;
        settings_init(&plan->settings[k]);
        if (!json_count(item, "from", k ? plan->from[k - 1] : 1, k ? MOST_ROWS : 1, &plan->from[k], error) ||
            !settings_from_json(json_get(item, "settings"), &plan->settings[k], NULL, error))
            return false;
    }
    return true;
}

static bool read_runs(workspace *saved, retecs_error *error) {
    const cJSON *const runs = json_get(saved->document, "runs"), *run;
    if (!cJSON_IsArray(runs) || !runs->child || cJSON_GetArraySize(runs) > MOST_TRACKS)
        return FAIL(error, "'runs' must be a list of 1 to %d", MOST_TRACKS);
    cJSON_ArrayForEach(run, runs) {
        const size_t i = saved->run_count++;
        saved->bands[i] = cJSON_IsTrue(json_get(run, "band"));
        if (!read_recipe(json_get(run, "stages"), &saved->runs[i], error)) return FAIL_WITHIN(error, "run %zu", i + 1);
    }
    return true;
}

/* Parts that do not fit the shown run are dropped. */
static what_if read_what_if(const cJSON *object, size_t history) {
    what_if wish = {.duration = cJSON_GetNumberValue(json_get(object, "duration")),
                    .recency = cJSON_GetNumberValue(json_get(object, "recency"))};
    size_t results = 0;
    json_count(object, "slot", 0, history - 1, &wish.slot, NULL);
    wish.has_results = json_count(object, "results", 0, ((size_t)1 << history) - 1, &results, NULL);
    wish.results = results;
    wish.has_duration = wish.duration >= 0 && wish.duration <= LONGEST_DURATION;
    wish.has_recency = wish.recency >= 0 && wish.recency <= 1;
    return wish;
}

/* A field that is left out keeps its default, so later versions can add some. */
static bool read_position(workspace *saved, retecs_error *error) {
    const cJSON *const at = json_get(saved->document, "position");
    saved->at = (position){.cycle = 1, .phase = PHASE_LEARN};
    for (size_t i = 0; i < COUNT_OF(position_fields); i++) {
        const char *const key = position_fields[i].key, *const name = json_string(at, key);
        size_t *const value = (size_t *)(void *)((char *)&saved->at + position_fields[i].offset);
        if (json_get(at, key) &&
            !(position_fields[i].names ? name_find(key, name ? name : "", position_fields[i].names, value, error)
                                       : json_count(at, key, 0, position_fields[i].most, value, error)))
            return false;
    }
    saved->test = json_string(at, "test");
    saved->search = json_string(at, "search");
    saved->theme_name = json_string(saved->document, "theme");
    if (saved->at.run >= saved->run_count) return FAIL(error, "'run' names a run that is not there");
    saved->imagined = read_what_if(json_get(at, "what_if"), saved->runs[saved->at.run].settings[0].history);
    return true;
}

workspace *workspace_read(const source_spec *spec, retecs_error *error) {
    workspace *saved = allocate(1, sizeof *saved, error);
    if (!saved) return NULL;
    saved->document = json_read(spec, 16, NULL, error);
    if (saved->document && json_check_format(saved->document, FORMAT, VERSION, error) && read_files(saved, error) &&
        read_runs(saved, error) && read_position(saved, error))
        return saved;
    if (saved->document) error_prefix(error, "%s", spec->path);
    if (error) error->status = RETECS_BAD_DATA;
    workspace_free(saved);
    return NULL;
}

void workspace_free(workspace *saved) {
    if (saved) cJSON_Delete(saved->document);
    free(saved);
}
