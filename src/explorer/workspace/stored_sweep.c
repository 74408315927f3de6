#include "explorer/workspace/stored_sweep.h"

#include <math.h>
#include <string.h>

#include "explorer/workspace/fields.h"
#include "io/store/settings_io.h"

static void save_blocks(const study *work, const block_series *total, json_builder *json,
                        cJSON *object) {
    char blocks[2048] = "";
    FILE *const out = fmemopen(blocks, sizeof blocks - 1, "w");
    if (out) {
        series_write(out, &metric_table[work->tested], total);
        if (fclose(out) != 0)
            json->failed = true;
    } else {
        json->failed = true;
    }
    json_add_string(json, object, "blocks", blocks);
}

/* Saves a cell's runs up to the first that is not done. */
static void save_results(const study *work, size_t cell, json_builder *json, cJSON *object) {
    cJSON *const values = json_add(json, object, "values", cJSON_CreateArray());
    block_series total = {0};
    for (size_t run = 0; run < work->runs; run++) {
        const size_t job = cell * work->runs + run;
        if (!work->done[job])
            break;
        json_add_number(json, values, NULL, *study_value(work, job, work->tested));
        series_add(&total, &work->curves[job], run == 0);
    }
    save_blocks(work, &total, json, object);
}

static void save_cell(const study *work, size_t index, json_builder *json, cJSON *object) {
    const study_cell *const cell = &work->cells[index];
    path_save(names_get(&work->paths, cell->data), json, object, "data");
    json_add_string(json, object, "sha256", cell->hash.hex);
    settings_to_json(json, object, "settings", &cell->settings);
    save_results(work, index, json, object);
}

void sweep_save(const sweep *self, json_builder *json) {
    cJSON *const object = json_add(json, json->root, "sweep", cJSON_CreateObject());
    json_add_string(json, object, "metric", metric_table[self->work.tested].name);
    json_add_number(json, object, "runs", (double)self->work.runs);
    cJSON *const cells = json_add(json, object, "cells", cJSON_CreateArray());
    for (size_t i = 0; i < self->work.cell_count; i++) {
        cJSON *const cell = json_add(json, cells, NULL, cJSON_CreateObject());
        save_cell(&self->work, i, json, cell);
    }
}

/* Only the sum of the runs' blocks was saved. The first run gets all of it and the others get
 * zeros, so that they add up to the same again. */
static void restore_results(const cJSON *values, const char *blocks, study *work, size_t cell) {
    const block_series total = series_read(&metric_table[work->tested], blocks);
    const block_series zeros = {.cycles = total.cycles};
    const size_t first_job = cell * work->runs;
    size_t job = first_job;
    const cJSON *item;
    cJSON_ArrayForEach(item, values) {
        const double value = cJSON_GetNumberValue(item);
        *study_value(work, job, work->tested) = isfinite(value) ? value : NAN;
        work->curves[job] = job == first_job ? total : zeros;
        work->done[job] = true;
        job++;
    }
}

static bool restore_cell(const cJSON *object, study *work, size_t index, retecs_error *error) {
    const char *const path = json_string(object, "data");
    const char *const hash = json_string(object, "sha256");
    const char *const blocks = json_string(object, "blocks");
    const cJSON *const values = json_get(object, "values");
    if (!path || !hash || !blocks || !is_list_of_at_most(values, work->runs))
        return FAIL(error, "it needs 'data', 'sha256', 'blocks', and no more 'values' than runs");

    study_cell *const cell = &work->cells[index];
    cell->data = names_add(&work->paths, path, strlen(path));
    if (cell->data == NO_NAME)
        return FAIL_MEMORY(error);
    snprintf(cell->hash.hex, sizeof cell->hash.hex, "%s", hash);
    restore_results(values, blocks, work, index);

    settings_init(&cell->settings);
    if (!settings_from_json(json_get(object, "settings"), &cell->settings, NULL, error))
        return false;
    return study_note_further(work, &cell->settings, error);
}

/* The caller frees the study whether this succeeds or not. */
static bool restore_study(const cJSON *object, const cJSON *cells, study *work,
                          retecs_error *error) {
    const size_t count = (size_t)cJSON_GetArraySize(cells);
    work->cells = allocate(count, sizeof *work->cells, error);
    if (!work->cells)
        return false;
    work->cell_count = count;

    const char *const metric_name = string_or_empty(object, "metric");
    if (!name_find("metric", metric_name, metric_name_at, &work->tested, error))
        return false;
    size_t runs;
    if (!json_count(object, "runs", 1, MOST_RUNS, &runs, error))
        return false;
    if (!study_prepare(work, runs, error))
        return false;

    size_t index = 0;
    const cJSON *cell;
    cJSON_ArrayForEach(cell, cells) {
        if (!restore_cell(cell, work, index, error))
            return false;
        index++;
    }
    return true;
}

bool sweep_restore(const cJSON *document, const read_options *reading, sweep **restored,
                   retecs_error *error) {
    const cJSON *const object = json_get(document, "sweep");
    if (!object)
        return true;
    const cJSON *const cells = json_get(object, "cells");
    if (!is_list_of_at_most(cells, MOST_CELLS) || !cells->child)
        return FAIL(error, "its sweep must have 1 to %d 'cells'", MOST_CELLS);

    study work = {0};
    if (!restore_study(object, cells, &work, error)) {
        study_free(&work);
        return FAIL_WITHIN(error, "its sweep");
    }
    const char *const agent_path = json_string(json_get(document, "agent"), "path");
    *restored = sweep_of_study(&work, reading, agent_path, error);
    if (!*restored)
        return FAIL_WITHIN(error, "its sweep");
    return true;
}
