#include "study/study.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/run.h"
#include "io/csv/feature_columns.h"
#include "io/text/text.h"

/* Settles what a cell's settings leave to the data, and reads the columns that they need. */
static bool fit_settings_to_data(const study *self, retecs_settings *settings, dataset *data,
                                 retecs_error *error) {
    if (!knowledge_resolve(settings, data->history, error))
        return FAIL_WITHIN(error, "%s", data->path);
    if (!settings_use_data(settings, data, error))
        return false;
    if (!self->saved_agent && !settings_follow_changes(settings, data, error))
        return false;
    return provide_columns(data, settings, error);
}

/* Resuming adds the agent's tests to the history, which must happen before threads share it. */
static bool resume_saved_agent_once(const study *self, const study_cell *cell,
                                    retecs_error *error) {
    retecs_run *const run =
        agent_file_resume(self->saved_agent, cell->history, &cell->settings, FULL_RUN, error);
    if (!run)
        return FAIL_WITHIN(error, "--load-agent");
    retecs_run_free(run);
    return true;
}

bool study_add(study *self, dataset *data, const retecs_settings *settings, retecs_error *error) {
    if (self->cell_count == MOST_CELLS)
        return FAIL_USAGE(error, "the grid has more combinations than the limit of %d", MOST_CELLS);
    const uint32_t path = names_add(&self->paths, data->path, strlen(data->path));
    if (path == NO_NAME || !RESERVE(self->cells, self->capacity, self->cell_count + 1))
        return FAIL_MEMORY(error);

    study_cell *const cell = &self->cells[self->cell_count++];
    *cell = (study_cell){
        .data = path, .hash = data->hash, .history = data->history, .settings = *settings};
    if (!fit_settings_to_data(self, &cell->settings, data, error))
        return false;
    if (!study_note_extra_columns(self, &cell->settings, error))
        return false;
    cell->leaks = leaking_column(data, &cell->settings) != NULL;

    if (self->saved_agent)
        return resume_saved_agent_once(self, cell, error);
    return true;
}

static bool needs_further_column(const setting *entry, const retecs_settings *settings) {
    if (entry->owner)
        return true;
    return entry->optional && setting_is_shown(entry, settings);
}

bool study_note_extra_columns(study *self, const retecs_settings *settings, retecs_error *error) {
    FOR_EACH_SETTING(entry, settings) {
        if (!needs_further_column(entry, settings))
            continue;
        const setting_text key = setting_key(entry);
        if (names_add(&self->extra_columns, key.text, strlen(key.text)) == NO_NAME)
            return FAIL_MEMORY(error);
    }
    return true;
}

/* The field is empty where the key is an option of another agent. */
static void write_value(FILE *out, const retecs_settings *settings, const char *key) {
    const setting *const entry = settings_find(settings, key, NULL);
    if (entry) {
        write_csv(out, setting_format(entry, settings).text);
    } else {
        write_csv(out, "");
    }
}

void study_write_extra_columns(const study *self, const retecs_settings *settings, FILE *out) {
    for (size_t i = 0; i < self->extra_columns.count; i++) {
        const char *const key = names_get(&self->extra_columns, i);
        fputc(',', out);
        if (settings) {
            write_value(out, settings, key);
        } else {
            write_csv(out, key);
        }
    }
}

bool study_prepare(study *self, size_t runs, retecs_error *error) {
    const size_t jobs = self->cell_count * runs;
    if (jobs > MOST_JOBS)
        return FAIL_USAGE(error, "the grid has more runs than the limit of %d", MOST_JOBS);
    self->runs = runs;
    self->results = allocate(jobs, sizeof *self->results, error);
    self->done = allocate(jobs, sizeof *self->done, error);
    self->series = allocate(jobs, sizeof *self->series, error);
    self->lacking = allocate(jobs, sizeof *self->lacking, error);
    return self->results && self->done && self->series && self->lacking;
}

void study_free(study *self) {
    for (size_t i = 0; i < self->cell_count; i++)
        free(self->cells[i].curve);
    names_free(&self->paths);
    names_free(&self->extra_columns);
    free(self->cells);
    free(self->results);
    free(self->series);
    free(self->done);
    free(self->lacking);
}

retecs_run *study_start_job(const study *self, size_t job, const struct shared_states *states,
                            retecs_error *error) {
    const study_cell *const cell = &self->cells[job / self->runs];
    retecs_settings settings = cell->settings;
    settings.seed += job % self->runs;

    const bool needs_costly_metrics =
        self->wants_every_metric || metric_is_costly(&metric_table[self->tested]);
    const run_options options = {
        .skip_oracle = true,
        .skip_costly_metrics = !needs_costly_metrics,
        .shared_states = states,
    };
    return agent_file_resume(self->saved_agent, cell->history, &settings, options, error);
}

void study_keep_job(const study *self, size_t job, const retecs_run *run) {
    for (size_t i = 0; i < metric_count; i++)
        self->results[job][i] = metric_mean(&metric_table[i], run->scores, run->done);
    self->series[job] = series_of(&metric_table[self->tested], run->scores, run->done);
}

size_t study_combinations(const study *self) {
    const size_t combinations = self->cell_count / self->paths.count;
    for (size_t cell = 0; cell < self->cell_count; cell++) {
        if (self->cells[cell].data != cell / combinations)
            return 0;
    }
    return combinations;
}

static double value_if_done(const study *self, size_t job, size_t metric_index) {
    return self->done[job] ? *study_value(self, job, metric_index) : NAN;
}

double study_mean(const study *self, size_t cell) {
    online_mean mean = {0};
    for (size_t run = 0; run < self->runs; run++)
        online_mean_add(&mean, value_if_done(self, cell * self->runs + run, self->tested));
    return online_mean_value(&mean);
}

void study_values(const study *self, size_t cell, size_t metric_index, double *values) {
    for (size_t run = 0; run < self->runs; run++)
        values[run] = value_if_done(self, cell * self->runs + run, metric_index);
}
