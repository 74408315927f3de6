#include "explorer/sweep.h"

#include <stdlib.h>
#include <string.h>

#include "engine/shortcut.h"
#include "io/csv/feature_columns.h"
#include "io/csv/history_csv.h"
#include "io/store/settings_io.h"

/* Whether a cell's value on one axis fixes its value on another, as a preset fixes its settings. */
static bool determines(const explorer_sweep *self, size_t earlier, size_t later) {
    const size_t combinations = study_combinations(&self->study);
    for (size_t cell = 1; cell < combinations; cell++) {
        size_t first_alike = 0;
        while (self->places[first_alike][earlier] != self->places[cell][earlier])
            first_alike++;
        if (self->places[first_alike][later] != self->places[cell][later])
            return false;
    }
    return true;
}

/* An axis is worth having if it has several values, which do not follow from an earlier axis. */
static bool spans_grid(const explorer_sweep *self, size_t axis) {
    if (self->axes[axis].values.count < 2)
        return false;
    for (size_t earlier = 0; earlier < axis; earlier++) {
        if (determines(self, earlier, axis))
            return false;
    }
    return true;
}

static bool place_cell(explorer_sweep *self, size_t cell, size_t axis, const char *value,
                       retecs_error *error) {
    self->places[cell][axis] = names_add(&self->axes[axis].values, value, strlen(value));
    if (self->places[cell][axis] == NO_NAME)
        return FAIL_MEMORY(error);
    return true;
}

/* Every cell takes the value that its combination has on the first history, since `auto` knowledge
 * may come out differently on the others. */
static bool fill_setting_axis(explorer_sweep *self, size_t axis, const char *key,
                              retecs_error *error) {
    const size_t combinations = study_combinations(&self->study);
    for (size_t cell = 0; cell < self->study.cell_count; cell++) {
        const retecs_settings *const settings = &self->study.cells[cell % combinations].settings;
        const setting *const named = settings_find(settings, key, NULL);
        setting_text value = {"none"};
        if (named) {
            value = setting_format(named, settings);
            self->axes[axis].name = short_format("%s", named->name);
        }
        if (!place_cell(self, cell, axis, value.text, error))
            return false;
    }
    return true;
}

/* Makes a setting the next axis, if it spans the grid. */
static bool try_axis(explorer_sweep *self, const char *key, retecs_error *error) {
    const size_t axis = self->setting_count;
    if (!fill_setting_axis(self, axis, key, error))
        return false;
    if (!spans_grid(self, axis)) {
        names_free(&self->axes[axis].values);
        self->axes[axis] = (sweep_axis){0};
        return true;
    }

    if (axis == MOST_SWEEP_AXES) {
        return FAIL_USAGE(error, "the explorer shows a grid of at most %d settings",
                          MOST_SWEEP_AXES);
    }
    self->setting_count++;
    return true;
}

static bool find_setting_axes(explorer_sweep *self, retecs_error *error) {
    FOR_EACH_SETTING(entry, NULL) {
        if (!try_axis(self, entry->name, error))
            return false;
    }
    for (size_t i = 0; i < self->study.extra_columns.count; i++) {
        const char *const key = names_get(&self->study.extra_columns, i);
        if (is_option_key(key) && !try_axis(self, key, error))
            return false;
    }
    return true;
}

static bool fill_history_axis(explorer_sweep *self, retecs_error *error) {
    const study *const grid = &self->study;
    const size_t axis = self->setting_count;
    self->axes[axis].name = short_format("data");
    for (size_t cell = 0; cell < grid->cell_count; cell++) {
        const char *const path = names_get(&grid->paths, grid->cells[cell].data);
        if (!place_cell(self, cell, axis, path, error))
            return false;
    }
    return true;
}

static bool lay_out_grid(explorer_sweep *self, retecs_error *error) {
    const study *const grid = &self->study;
    if (!study_combinations(grid))
        return FAIL_USAGE(error, "a sweep takes each history only once");
    self->places = allocate(grid->cell_count, sizeof *self->places, error);
    self->opened_data = allocate(grid->paths.count, sizeof(dataset *), error);
    if (!self->places || !self->opened_data)
        return false;

    if (!find_setting_axes(self, error))
        return false;
    return fill_history_axis(self, error);
}

/* The study's histories and saved agent belong to its maker, so the sweep forgets them. */
static void take_over_study(explorer_sweep *self, study *grid) {
    self->study = *grid;
    *grid = (study){0};

    self->study.saved_agent = NULL;
    self->study.wants_every_metric = false;
    for (size_t cell = 0; cell < self->study.cell_count; cell++)
        self->study.cells[cell].history = NULL;
    for (size_t job = 0; job < sweep_job_count(self); job++) {
        if (self->study.done[job])
            self->finished++;
    }
}

explorer_sweep *sweep_of_study(study *grid, const read_options *reading, const char *agent_path,
                               retecs_error *error) {
    explorer_sweep *const self = allocate(1, sizeof *self, error);
    if (!self) {
        study_free(grid);
        *grid = (study){0};
        return NULL;
    }
    take_over_study(self, grid);
    self->holders = 1;
    self->reading = *reading;
    self->reading.hash = true;
    if (agent_path)
        snprintf(self->agent_path, sizeof self->agent_path, "%s", agent_path);

    if (!lay_out_grid(self, error)) {
        sweep_release(self);
        return NULL;
    }
    return self;
}

explorer_sweep *sweep_hold(explorer_sweep *self) {
    if (self)
        self->holders++;
    return self;
}

static void sweep_free(explorer_sweep *self) {
    retecs_run_free(self->running);
    if (self->opened_data) {
        for (size_t i = 0; i < self->study.paths.count; i++)
            dataset_free(self->opened_data[i]);
    }
    for (size_t i = 0; i < COUNT_OF(self->axes); i++)
        names_free(&self->axes[i].values);
    cJSON_Delete(self->opened_agent);
    study_free(&self->study);
    free(self->opened_data);
    free(self->places);
    free(self);
}

void sweep_release(explorer_sweep *self) {
    if (!self)
        return;
    self->holders--;
    if (!self->holders)
        sweep_free(self);
}

size_t sweep_job_count(const explorer_sweep *self) {
    return self->study.cell_count * self->study.runs;
}

bool sweep_is_complete(const explorer_sweep *self) {
    return !self || self->finished == sweep_job_count(self);
}

bool sweep_is_running(const explorer_sweep *self) {
    return !sweep_is_complete(self) && !self->paused;
}

static size_t job_in_turn(const explorer_sweep *self) {
    const size_t cell = self->turn % self->study.cell_count;
    const size_t run = self->turn / self->study.cell_count;
    return cell * self->study.runs + run;
}

static bool provide_saved_agent(explorer_sweep *self, retecs_error *error) {
    if (!self->agent_path[0] || self->opened_agent)
        return true;
    const source_spec file = {.path = self->agent_path};
    self->opened_agent = agent_file_read(&file, &self->study.agent_hash, error);
    self->study.saved_agent = self->opened_agent;
    return self->opened_agent != NULL;
}

static bool provide_history(explorer_sweep *self, study_cell *cell, retecs_error *error) {
    if (cell->history)
        return true;
    const char *const path = names_get(&self->study.paths, cell->data);
    if (!self->opened_data[cell->data]) {
        if (!can_be_reopened(path, error))
            return false;
        self->opened_data[cell->data] = dataset_open(path, &self->reading, error);
    }
    dataset *const data = self->opened_data[cell->data];
    if (!data)
        return false;

    if (!settings_use_data(&cell->settings, data, error))
        return false;
    if (!provide_columns(data, &cell->settings, error))
        return false;
    if (strcmp(data->hash.hex, cell->hash.hex) != 0)
        return FAIL(error, "%s has changed since the sweep began", path);
    cell->history = data->history;
    return true;
}

static bool start_job(explorer_sweep *self, size_t job, retecs_error *error) {
    study *const grid = &self->study;
    if (!provide_saved_agent(self, error))
        return false;
    if (!provide_history(self, &grid->cells[job / grid->runs], error))
        return false;
    self->running = study_start_job(grid, job, NULL, error);
    return self->running != NULL;
}

static bool step_job(explorer_sweep *self, size_t job, retecs_error *error) {
    if (!self->running && !start_job(self, job, error))
        return false;
    return run_step_for_scores(self->running, error);
}

static void drop_running_job(explorer_sweep *self) {
    retecs_run_free(self->running);
    self->running = NULL;
}

bool sweep_step(explorer_sweep *self, retecs_error *error) {
    study *const grid = &self->study;
    while (grid->done[job_in_turn(self)])
        self->turn++;
    const size_t job = job_in_turn(self);
    if (!step_job(self, job, error)) {
        drop_running_job(self);
        self->paused = true;
        return false;
    }

    self->paused = false;
    if (retecs_run_done(self->running)) {
        study_keep_job(grid, job, self->running);
        grid->done[job] = true;
        self->finished++;
        drop_running_job(self);
    }
    return true;
}
