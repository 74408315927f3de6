#include "explorer/workspace/stored_sweep.h"

#include <math.h>
#include <string.h>

#include "explorer/workspace/fields.h"
#include "io/store/settings_io.h"

static void save_blocks(const study *grid, const block_series *total, json_builder *json,
                        cJSON *object) {
    char blocks[2048] = "";
    FILE *const out = fmemopen(blocks, sizeof blocks - 1, "w");
    if (out) {
        series_write(out, &metric_table[grid->tested], total);
        if (fclose(out) != 0)
            json->failed = true;
    } else {
        json->failed = true;
    }
    json_add_string(json, object, "blocks", blocks);
}

/* Saves a cell's runs up to the first that is not done. */
static void save_results(const study *grid, size_t cell, json_builder *json, cJSON *object) {
    cJSON *const values = json_add(json, object, "values", cJSON_CreateArray());
    block_series total = {0};
    for (size_t run = 0; run < grid->runs; run++) {
        const size_t job = cell * grid->runs + run;
        if (!grid->done[job])
            break;
        json_add_number(json, values, NULL, *study_value(grid, job, grid->tested));
        series_add(&total, &grid->series[job], run == 0);
    }
    save_blocks(grid, &total, json, object);
}

static void save_cell(const study *grid, size_t index, json_builder *json, cJSON *object) {
    const study_cell *const cell = &grid->cells[index];
    path_save(names_get(&grid->paths, cell->data), json, object, "data");
    json_add_string(json, object, "sha256", cell->hash.hex);
    settings_to_json(json, object, "settings", &cell->settings);
    save_results(grid, index, json, object);
}

void sweep_save(const explorer_sweep *self, json_builder *json) {
    cJSON *const object = json_add(json, json->root, "sweep", cJSON_CreateObject());
    json_add_string(json, object, "metric", metric_table[self->study.tested].name);
    json_add_number(json, object, "runs", (double)self->study.runs);
    cJSON *const cells = json_add(json, object, "cells", cJSON_CreateArray());
    for (size_t i = 0; i < self->study.cell_count; i++) {
        cJSON *const cell = json_add(json, cells, NULL, cJSON_CreateObject());
        save_cell(&self->study, i, json, cell);
    }
}

/* Only the sum of the runs' blocks was saved. The first run gets all of it and the others get
 * zeros, so that they add up to the same again. */
static void restore_results(const cJSON *values, const char *blocks, study *grid, size_t cell) {
    const block_series total = series_read(&metric_table[grid->tested], blocks);
    const block_series zeros = {.cycles = total.cycles};
    const size_t first_job = cell * grid->runs;
    size_t job = first_job;
    const cJSON *item;
    cJSON_ArrayForEach(item, values) {
        const double value = cJSON_GetNumberValue(item);
        *study_value(grid, job, grid->tested) = isfinite(value) ? value : NAN;
        grid->series[job] = job == first_job ? total : zeros;
        grid->done[job] = true;
        job++;
    }
}

static bool restore_cell(const cJSON *object, study *grid, size_t index, retecs_error *error) {
    const char *const path = json_string(object, "data");
    const char *const hash = json_string(object, "sha256");
    const char *const blocks = json_string(object, "blocks");
    const cJSON *const values = json_get(object, "values");
    if (!path || !hash || !blocks || !is_list_of_at_most(values, grid->runs))
        return FAIL(error, "it needs 'data', 'sha256', 'blocks', and no more 'values' than runs");

    study_cell *const cell = &grid->cells[index];
    cell->data = names_add(&grid->paths, path, strlen(path));
    if (cell->data == NO_NAME)
        return FAIL_MEMORY(error);
    snprintf(cell->hash.hex, sizeof cell->hash.hex, "%s", hash);
    restore_results(values, blocks, grid, index);

    settings_init(&cell->settings);
    if (!settings_from_json(json_get(object, "settings"), &cell->settings, NULL, error))
        return false;
    return study_note_extra_columns(grid, &cell->settings, error);
}

/* The caller frees the study whether this succeeds or not. */
static bool restore_study(const cJSON *object, const cJSON *cells, study *grid,
                          retecs_error *error) {
    const size_t count = (size_t)cJSON_GetArraySize(cells);
    grid->cells = allocate(count, sizeof *grid->cells, error);
    if (!grid->cells)
        return false;
    grid->cell_count = count;

    const char *const metric_name = string_or_empty(object, "metric");
    if (!name_find("metric", metric_name, metric_name_at, &grid->tested, error))
        return false;
    size_t runs;
    if (!json_count(object, "runs", 1, MOST_RUNS, &runs, error))
        return false;
    if (!study_prepare(grid, runs, error))
        return false;

    size_t index = 0;
    const cJSON *cell;
    cJSON_ArrayForEach(cell, cells) {
        if (!restore_cell(cell, grid, index, error))
            return false;
        index++;
    }
    return true;
}

bool sweep_restore(const cJSON *document, const read_options *reading, explorer_sweep **restored,
                   retecs_error *error) {
    const cJSON *const object = json_get(document, "sweep");
    if (!object)
        return true;
    const cJSON *const cells = json_get(object, "cells");
    if (!is_list_of_at_most(cells, MOST_CELLS) || !cells->child)
        return FAIL(error, "its sweep must have 1 to %d 'cells'", MOST_CELLS);

    study grid = {0};
    if (!restore_study(object, cells, &grid, error)) {
        study_free(&grid);
        return FAIL_WITHIN(error, "its sweep");
    }
    const char *const agent_path = json_string(json_get(document, "agent"), "path");
    *restored = sweep_of_study(&grid, reading, agent_path, error);
    if (!*restored)
        return FAIL_WITHIN(error, "its sweep");
    return true;
}
