#include "explorer/sweep.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/shortcut.h"
#include "io/csv/feature_columns.h"
#include "io/csv/history_csv.h"
#include "io/store/settings_io.h"
#include "outside/outside.h"

/* ---- The settings that span the grid. */

/* Whether one axis says all that another does, as a preset does of its settings. */
static bool determines(const sweep *self, size_t earlier, size_t later) {
    const size_t count = study_combinations(&self->work);
    for (size_t cell = 1; cell < count; cell++) {
        size_t first = 0;
        while (self->places[first][earlier] != self->places[cell][earlier])
            first++;
        if (self->places[first][later] != self->places[cell][later])
            return false;
    }
    return true;
}

/* It goes by the first history, since `auto` knowledge may come out differently on the others. */
static bool try_axis(sweep *self, const char *key, retecs_error *error) {
    sweep_axis *const axis = &self->axes[self->settings];
    const size_t count = study_combinations(&self->work);
    for (size_t cell = 0; cell < self->work.cell_count; cell++) {
        const retecs_settings *const settings = &self->work.cells[cell % count].settings;
        const setting *const which = settings_find(settings, key, NULL);
        const setting_text value = which ? setting_format(which, settings) : (setting_text){"none"};
        if (which)
            axis->name = short_format("%s", which->name);
        self->places[cell][self->settings] =
            names_add(&axis->values, value.text, strlen(value.text));
        if (self->places[cell][self->settings] == NO_NAME)
            return FAIL_MEMORY(error);
    }
    bool spans = axis->values.count > 1;
    for (size_t i = 0; spans && i < self->settings; i++)
        spans = !determines(self, i, self->settings);
    if (spans && self->settings == MOST_SWEEP_AXES) {
        return FAIL_USAGE(error, "the explorer shows a grid of at most %d settings",
                          MOST_SWEEP_AXES);
    }
    if (spans)
        self->settings++;
    if (!spans)
        names_free(&axis->values);
    if (!spans)
        *axis = (sweep_axis){0};
    return true;
}

static bool find_axes(sweep *self, retecs_error *error) {
    const study *const work = &self->work;
    if (!study_combinations(work))
        return FAIL_USAGE(error, "a sweep takes each history only once");
    self->places = allocate(work->cell_count, sizeof *self->places, error);
    self->sets = allocate(work->paths.count, sizeof(dataset *), error);
    if (!self->places || !self->sets)
        return false;
    FOR_EACH_SETTING(which, NULL)
        if (!try_axis(self, which->name, error))
            return false;
    for (size_t i = 0; i < work->further.count; i++) {
        if (is_option_key(names_get(&work->further, i)) &&
            !try_axis(self, names_get(&work->further, i), error))
            return false;
    }
    sweep_axis *const histories = &self->axes[self->settings];
    histories->name = short_format("data");
    for (size_t cell = 0; cell < work->cell_count; cell++) {
        const char *const path = names_get(&work->paths, work->cells[cell].data);
        self->places[cell][self->settings] = names_add(&histories->values, path, strlen(path));
        if (self->places[cell][self->settings] == NO_NAME)
            return FAIL_MEMORY(error);
    }
    return true;
}

/* ---- Making a sweep. */

sweep *sweep_of_study(study *work, const read_options *reading, const char *agent_path,
                      retecs_error *error) {
    sweep *const self = allocate(1, sizeof *self, error);
    if (self)
        self->work = *work;
    if (!self)
        study_free(work);
    *work = (study){0};
    if (!self)
        return NULL;
    self->holders = 1;
    self->reading = *reading;
    self->reading.hash = true;
    self->work.saved_agent = NULL;
    self->work.wants_every_metric = false;
    snprintf(self->agent_path, sizeof self->agent_path, "%s", agent_path ? agent_path : "");
    for (size_t job = 0; job < self->work.cell_count * self->work.runs; job++)
        self->finished += self->work.done[job];
    for (size_t cell = 0; cell < self->work.cell_count; cell++)
        self->work.cells[cell].history = NULL;
    if (find_axes(self, error))
        return self;
    sweep_release(self);
    return NULL;
}

typedef struct {
    char *names[MOST_SWEEP_AXES], *lists[MOST_SWEEP_AXES];
    size_t sizes[MOST_SWEEP_AXES], count, cells, runs;
} grid_words;

static bool take_word(char *word, grid_words *grid, study *work, retecs_error *error) {
    char *const name = string_split(&word, '=');
    uint64_t runs;
    if (!word || !word[0])
        return FAIL_USAGE(error, "'%.60s' needs its values, as in history=2,4,8", name);
    if (strcmp(name, "metric") == 0)
        return name_find("metric", word, metric_name_at, &work->tested, error);
    if (strcmp(name, "runs") == 0) {
        if (!unsigned_parse(word, &runs) || !runs || runs > MOST_RUNS)
            return FAIL_USAGE(error, "runs must be a whole number from 1 to %d", MOST_RUNS);
        grid->runs = (size_t)runs;
        return true;
    }
    if (grid->count == MOST_SWEEP_AXES)
        return FAIL_USAGE(error, "a sweep takes at most %d settings", MOST_SWEEP_AXES);
    size_t size = 0;
    for (char *item = word; item; size++) {
        char *const end =
            item + feature_item_length(item); /* a formula's commas stand in brackets */
        item = *end ? end + 1 : NULL;
        *end = '\0';
    }
    grid->names[grid->count] = name;
    grid->lists[grid->count] = word;
    grid->sizes[grid->count++] = size;
    grid->cells *= size;
    return grid->cells <= MOST_CELLS ||
           FAIL_USAGE(error, "a sweep takes at most %d combinations", MOST_CELLS);
}

static bool add_cell(const grid_words *grid, size_t number, retecs_settings settings, dataset *data,
                     study *work, retecs_error *error) {
    for (size_t i = 0, later = grid->cells; i < grid->count; i++) {
        later /= grid->sizes[i];
        const char *value = grid->lists[i];
        for (size_t skip = number / later % grid->sizes[i]; skip; skip--)
            value += strlen(value) + 1;
        const setting *const which = settings_find(&settings, grid->names[i], error);
        if (!which || !outside_open_typed(which, value, error) ||
            !settings_choose(which, &settings, value, error))
            return false;
    }
    return study_add(work, data, &settings, error);
}

static bool check_use(const study *work, const char *name, retecs_error *error) {
    for (const study_cell *cell = work->cells; cell < work->cells + work->cell_count; cell++) {
        const setting *const which = settings_find(&cell->settings, name, NULL);
        if (which && setting_applies(which, &cell->settings))
            return true;
    }
    return FAIL_USAGE(error, "%.60s does nothing for the %s agent", name,
                      work->cells->settings.agent->name);
}

/* A value may hold spaces, so a word ends only before the next NAME=. Quotes mean nothing, and are
 * dropped. */
static char *next_word(char **rest) {
    char *const word = *rest + strspn(*rest, " ");
    char *to = word;
    for (const char *at = word; *at; at++) {
        const size_t name =
            *at == ' ' ? strspn(at + 1, "abcdefghijklmnopqrstuvwxyz0123456789._-") : 0;
        if (name && at[name + 1] == '=' && at[name + 2] != '=') {
            *rest += at + 1 - *rest;
            while (to > word && to[-1] == ' ')
                to--;
            *to = '\0';
            return word;
        }
        if (!strchr("'\"", *at) && !(*at == ' ' && to > word && to[-1] == ','))
            *to++ = *at;
    }
    *to = '\0';
    *rest = NULL;
    return word;
}

sweep *sweep_of_text(const char *text, const retecs_settings *base, const run_input *input,
                     retecs_error *error) {
    char words[MAX_FORMULA];
    snprintf(words, sizeof words, "%s", text);
    grid_words grid = {.cells = 1, .runs = SWEEP_SEEDS};
    study work = {.tested = NAPFD_FAILING, .saved_agent = input->agent};
    bool ok = true;
    for (char *rest = words; ok && rest;) {
        char *const word = next_word(&rest);
        ok = !word[0] || take_word(word, &grid, &work, error);
    }
    ok = ok && (grid.cells > 1 ||
                FAIL_USAGE(error, "a sweep needs a list of values, as in history=2,4,8"));
    for (size_t cell = 0; ok && cell < grid.cells; cell++)
        ok = add_cell(&grid, cell, *base, input->data, &work, error);
    for (size_t i = 0; ok && i < grid.count; i++)
        ok = check_use(&work, grid.names[i], error);
    if (!ok || !study_prepare(&work, grid.runs, error)) {
        study_free(&work);
        return NULL;
    }
    sweep *const self = sweep_of_study(&work, &input->data->options, input->agent_path, error);
    for (size_t cell = 0; self && cell < grid.cells; cell++)
        self->work.cells[cell].history = input->data->history;
    return self;
}

sweep *sweep_hold(sweep *self) {
    if (self)
        self->holders++;
    return self;
}

void sweep_release(sweep *self) {
    if (!self || --self->holders)
        return;
    retecs_run_free(self->running);
    for (size_t i = 0; self->sets && i < self->work.paths.count; i++)
        dataset_free(self->sets[i]);
    for (size_t i = 0; i <= MOST_SWEEP_AXES; i++)
        names_free(&self->axes[i].values);
    cJSON_Delete(self->own_agent);
    study_free(&self->work);
    free(self->sets);
    free(self->places);
    free(self);
}

/* ---- Filling it in. */

bool sweep_is_complete(const sweep *self) {
    return !self || self->finished == self->work.cell_count * self->work.runs;
}

bool sweep_is_running(const sweep *self) {
    return !sweep_is_complete(self) && !self->paused;
}

static size_t job_in_turn(const sweep *self) {
    return self->turn % self->work.cell_count * self->work.runs +
           self->turn / self->work.cell_count;
}

static bool provide_history(sweep *self, study_cell *cell, retecs_error *error) {
    const char *const path = names_get(&self->work.paths, cell->data);
    if (self->agent_path[0] && !self->own_agent) {
        self->own_agent = agent_file_read(&(source_spec){.path = self->agent_path},
                                          &self->work.agent_hash, error);
        self->work.saved_agent = self->own_agent;
        if (!self->own_agent)
            return false;
    }
    if (cell->history)
        return true;
    if (!self->sets[cell->data] && can_be_reopened(path, error))
        self->sets[cell->data] = dataset_open(path, &self->reading, error);
    dataset *const data = self->sets[cell->data];
    if (!data || !settings_use_data(&cell->settings, data, error) ||
        !provide_columns(data, &cell->settings, error))
        return false;
    if (strcmp(data->hash.hex, cell->hash.hex) != 0)
        return FAIL(error, "%s has changed since the sweep began", path);
    cell->history = data->history;
    return true;
}

bool sweep_step(sweep *self, retecs_error *error) {
    study *const work = &self->work;
    while (work->done[job_in_turn(self)])
        self->turn++;
    const size_t job = job_in_turn(self);
    if (!self->running && provide_history(self, &work->cells[job / work->runs], error))
        self->running = study_start_job(work, job, NULL, error);
    self->paused = !self->running || !run_step_for_scores(self->running, error);
    if (!self->paused && !retecs_run_done(self->running))
        return true;
    if (!self->paused) {
        study_keep_job(work, job, self->running);
        work->done[job] = true;
        self->finished++;
    }
    retecs_run_free(self->running);
    self->running = NULL;
    return !self->paused;
}

/* ---- In a workspace: each cell's settings, its runs' values, and their blocks summed. */

static void save_cell(const study *work, size_t index, json_builder *json, cJSON *object) {
    const study_cell *const cell = &work->cells[index];
    const char *const path = names_get(&work->paths, cell->data);
    char *const absolute = realpath(path, NULL);
    json_add(json, object, "data", cJSON_CreateString(absolute ? absolute : path));
    free(absolute);
    json_add_string(json, object, "sha256", cell->hash.hex);
    settings_to_json(json, object, "settings", &cell->settings);
    cJSON *const values = json_add(json, object, "values", cJSON_CreateArray());
    block_series total = {0};
    for (size_t job = index * work->runs; job < (index + 1) * work->runs && work->done[job];
         job++) {
        json_add_number(json, values, NULL, *study_value(work, job, work->tested));
        series_add(&total, &work->curves[job], job % work->runs == 0);
    }
    char blocks[2048] = "";
    FILE *const out = fmemopen(blocks, sizeof blocks - 1, "w");
    if (out)
        series_write(out, &metric_table[work->tested], &total);
    json->failed |= !out || fclose(out) != 0;
    json_add_string(json, object, "blocks", blocks);
}

void sweep_save(const sweep *self, json_builder *json) {
    cJSON *const object = json_add(json, json->root, "sweep", cJSON_CreateObject());
    json_add_string(json, object, "metric", metric_table[self->work.tested].name);
    json_add_number(json, object, "runs", (double)self->work.runs);
    cJSON *const cells = json_add(json, object, "cells", cJSON_CreateArray());
    for (size_t i = 0; i < self->work.cell_count; i++)
        save_cell(&self->work, i, json, json_add(json, cells, NULL, cJSON_CreateObject()));
}

static bool restore_cell(const cJSON *object, study *work, size_t index, retecs_error *error) {
    const char *const path = json_string(object, "data");
    const char *const hash = json_string(object, "sha256");
    const char *const blocks = json_string(object, "blocks");
    const cJSON *const values = json_get(object, "values");
    const cJSON *item;
    if (!path || !hash || !blocks || !cJSON_IsArray(values) ||
        (size_t)cJSON_GetArraySize(values) > work->runs)
        return FAIL(error, "it needs 'data', 'sha256', 'blocks', and no more 'values' than runs");
    study_cell *const cell = &work->cells[index];
    cell->data = names_add(&work->paths, path, strlen(path));
    if (cell->data == NO_NAME)
        return FAIL_MEMORY(error);
    snprintf(cell->hash.hex, sizeof cell->hash.hex, "%s", hash);
    settings_init(&cell->settings);
    const block_series total = series_read(&metric_table[work->tested], blocks);
    size_t job = index * work->runs;
    cJSON_ArrayForEach(item, values) {
        *study_value(work, job, work->tested) =
            isfinite(cJSON_GetNumberValue(item)) ? item->valuedouble : NAN;
        work->curves[job] = job % work->runs ? (block_series){.cycles = total.cycles} : total;
        work->done[job++] = true;
    }
    return settings_from_json(json_get(object, "settings"), &cell->settings, NULL, error) &&
           study_note_further(work, &cell->settings, error);
}

bool sweep_restore(const cJSON *document, const read_options *reading, sweep **restored,
                   retecs_error *error) {
    const cJSON *const object = json_get(document, "sweep");
    const cJSON *const cells = json_get(object, "cells");
    const cJSON *item;
    if (!object)
        return true;
    const char *const name = json_string(object, "metric");
    const size_t count = cJSON_IsArray(cells) ? (size_t)cJSON_GetArraySize(cells) : 0;
    if (!count || count > MOST_CELLS)
        return FAIL(error, "its sweep must have 1 to %d 'cells'", MOST_CELLS);
    study work = {.cells = allocate(count, sizeof *work.cells, error)};
    work.cell_count = work.cells ? count : 0;
    size_t runs;
    size_t index = 0;
    bool ok =
        work.cells && name_find("metric", name ? name : "", metric_name_at, &work.tested, error) &&
        json_count(object, "runs", 1, MOST_RUNS, &runs, error) && study_prepare(&work, runs, error);
    cJSON_ArrayForEach(item, cells)
        ok = ok && restore_cell(item, &work, index++, error);
    if (ok) {
        *restored =
            sweep_of_study(&work, reading, json_string(json_get(document, "agent"), "path"), error);
    }
    study_free(&work);
    return (ok && *restored) || FAIL_WITHIN(error, "its sweep");
}
