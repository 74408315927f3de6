#include "study/study.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "base/system.h"
#include "engine/shared_states.h"
#include "engine/shortcut.h"
#include "io/csv/feature_columns.h"
#include "io/text/text.h"
#include "outside/outside.h"

bool study_add(study *self, dataset *data, const retecs_settings *settings, retecs_error *error) {
    if (self->cell_count == MOST_CELLS)
        return FAIL_USAGE(error, "the grid has more combinations than the limit of %d", MOST_CELLS);
    const uint32_t path = names_add(&self->paths, data->path, strlen(data->path));
    if (path == NO_NAME || !RESERVE(self->cells, self->capacity, self->cell_count + 1))
        return FAIL_MEMORY(error);
    study_cell *const cell = &self->cells[self->cell_count++];
    *cell = (study_cell){path, data->hash, data->history, *settings, NULL, false};
    const bool ok = (knowledge_resolve(&cell->settings, data->history, error) ||
                     FAIL_WITHIN(error, "%s", data->path)) &&
                    settings_use_data(&cell->settings, data, error) &&
                    (self->saved_agent || settings_follow_changes(&cell->settings, data, error)) &&
                    provide_columns(data, &cell->settings, error) &&
                    study_note_further(self, &cell->settings, error);
    cell->leaks = ok && leaking_column(data, &cell->settings);
    if (!ok || !self->saved_agent)
        return ok;
    /* Resuming adds the agent's tests to the history, which must happen before threads share it. */
    retecs_run *const trial =
        agent_file_resume(self->saved_agent, data->history, &cell->settings, FULL_RUN, error);
    retecs_run_free(trial);
    return trial || FAIL_WITHIN(error, "--load-agent");
}

bool study_note_further(study *self, const retecs_settings *settings, retecs_error *error) {
    FOR_EACH_SETTING(which, settings) {
        if (!which->owner && !(which->optional && setting_is_shown(which, settings)))
            continue;
        const setting_text key = setting_key(which);
        if (names_add(&self->further, key.text, strlen(key.text)) == NO_NAME)
            return FAIL_MEMORY(error);
    }
    return true;
}

void study_write_further(const study *self, const retecs_settings *settings, FILE *out) {
    for (size_t i = 0; i < self->further.count; i++) {
        const char *const key = names_get(&self->further, i);
        const setting *const which = settings ? settings_find(settings, key, NULL) : NULL;
        fputc(',', out);
        write_csv(out, which ? setting_format(which, settings).text : settings ? "" : key);
    }
}

bool study_prepare(study *self, size_t runs, retecs_error *error) {
    if (self->cell_count * runs > MOST_JOBS)
        return FAIL_USAGE(error, "the grid has more runs than the limit of %d", MOST_JOBS);
    self->runs = runs;
    self->results = allocate(self->cell_count * runs, sizeof *self->results, error);
    self->done = allocate(self->cell_count * runs, sizeof *self->done, error);
    self->curves = allocate(self->cell_count * runs, sizeof *self->curves, error);
    return self->results && self->done && self->curves;
}

void study_free(study *self) {
    for (size_t i = 0; i < self->cell_count; i++)
        free(self->cells[i].curve);
    names_free(&self->paths);
    names_free(&self->further);
    free(self->cells);
    free(self->results);
    free(self->curves);
    free(self->done);
}

void study_values(const study *self, size_t cell, size_t measure, double *values) {
    for (size_t run = 0, job = cell * self->runs; run < self->runs; run++, job++)
        values[run] = self->done[job] ? *study_value(self, job, measure) : NAN;
}

size_t study_combinations(const study *self) {
    const size_t each = self->cell_count / self->paths.count;
    for (size_t cell = 0; cell < self->cell_count; cell++) {
        if (self->cells[cell].data != cell / each)
            return 0;
    }
    return each;
}

double study_mean(const study *self, size_t cell) {
    double mean = 0;
    double known = 0;
    for (size_t job = cell * self->runs; job < (cell + 1) * self->runs; job++) {
        const double value = *study_value(self, job, self->tested);
        if (self->done[job] && !isnan(value))
            mean += (value - mean) / ++known;
    }
    return known > 0 ? mean : NAN;
}

retecs_run *study_start_job(const study *self, size_t job, const shared_states *states,
                            retecs_error *error) {
    const study_cell *const cell = &self->cells[job / self->runs];
    retecs_settings settings = cell->settings;
    settings.seed += job % self->runs;
    const run_options options = {
        .skip_oracle = true,
        .skip_costly_metrics =
            !self->wants_every_metric && !metric_is_costly(&metric_table[self->tested]),
        .shared_states = states,
    };
    return agent_file_resume(self->saved_agent, cell->history, &settings, options, error);
}

void study_keep_job(const study *self, size_t job, const retecs_run *run) {
    for (size_t i = 0; i < metric_count; i++)
        self->results[job][i] = metric_mean(&metric_table[i], run->scores, run->done);
    self->curves[job] = series_of(&metric_table[self->tested], run->scores, run->done);
}

typedef struct {
    size_t job;
    bool ended;
    double *curve;
} task;

typedef struct {
    study *owner;
    shared_states *states;
    task *tasks;
    size_t count, next, ended;
    size_t failed; /* the earliest task that did, or `count`; nothing after it is started */
    retecs_error error;
    pthread_mutex_t lock;
    pthread_cond_t changed;
} pool;

/* For the cells with enough runs to pay for it. Starting a program would cost more than it saves.
 */
static void share_states(pool *shared) {
    enum { LEAST_RUNS = 4, MOST_SHARED_ROWS = 500000 };
    const study *const self = shared->owner;
    for (size_t index = 0, runs = 0; index < shared->count; index++) {
        const size_t job = shared->tasks[index].job;
        const size_t cell = job / self->runs;
        runs = index && shared->tasks[index - 1].job / self->runs == cell ? runs + 1 : 1;
        if (runs == LEAST_RUNS && !uses_a_program(&self->cells[cell].settings))
            shared_states_add(&shared->states, study_start_job(self, job, NULL, NULL),
                              MOST_SHARED_ROWS);
    }
}

static bool perform(const pool *shared, task *work, retecs_error *error) {
    const study *const self = shared->owner;
    const study_cell *const cell = &self->cells[work->job / self->runs];
    const uint64_t seed = cell->settings.seed + work->job % self->runs;
    retecs_run *run = study_start_job(self, work->job, shared->states, error);
    bool ok = run != NULL;
    while (ok && !retecs_run_done(run))
        ok = run_step_for_scores(run, error);
    if (ok)
        study_keep_job(self, work->job, run);
    if (ok && cell->curve) {
        work->curve = allocate(run->done, sizeof *work->curve, error);
        ok = work->curve != NULL;
        for (size_t i = 0; ok && i < run->done; i++) {
            work->curve[i] =
                run->metrics[i].failures && run->scores[i].counts ? run->metrics[i].napfd : NAN;
        }
    }
    retecs_run_free(run);
    return ok || FAIL_WITHIN(error, "%s, seed %llu", names_get(&self->paths, cell->data),
                             (unsigned long long)seed);
}

static void *work_through(void *context) {
    pool *const shared = context;
    pthread_mutex_lock(&shared->lock);
    while (shared->next < shared->failed) {
        const size_t index = shared->next++;
        pthread_mutex_unlock(&shared->lock);
        retecs_error error;
        const bool ok = perform(shared, &shared->tasks[index], &error);
        pthread_mutex_lock(&shared->lock);
        if (!ok && index < shared->failed) {
            shared->failed = index;
            shared->error = error;
        }
        shared->tasks[index].ended = true;
        shared->ended++;
        pthread_cond_signal(&shared->changed);
    }
    pthread_mutex_unlock(&shared->lock);
    return NULL;
}

/* Takes the results in order, so that sums and files come out the same however the threads ran. */
static bool collect(pool *shared, const study_options *options, retecs_error *error) {
    study *const self = shared->owner;
    for (size_t index = 0; index < shared->count; index++) {
        const task *const work = &shared->tasks[index];
        pthread_mutex_lock(&shared->lock);
        while (!work->ended)
            pthread_cond_wait(&shared->changed, &shared->lock);
        const bool failed = shared->failed == index;
        const size_t ended = shared->ended;
        if (failed && error)
            *error = shared->error;
        pthread_mutex_unlock(&shared->lock);
        if (failed)
            return false;
        const study_cell *const cell = &self->cells[work->job / self->runs];
        for (size_t i = 0; work->curve && i < cell->history->cycles; i++)
            cell->curve[i] += work->curve[i];
        self->done[work->job] = true;
        if (options->finished && !options->finished(options->context, self, work->job, error))
            return false;
        if (options->progress)
            options->progress(options->context, ended, shared->count);
    }
    return true;
}

bool study_run(study *self, const study_options *options, retecs_error *error) {
    const size_t jobs = self->cell_count * self->runs;
    pool shared = {.owner = self,
                   .tasks = allocate(jobs, sizeof(task), error),
                   .lock = PTHREAD_MUTEX_INITIALIZER,
                   .changed = PTHREAD_COND_INITIALIZER};
    pthread_t *threads = allocate(options->threads, sizeof *threads, error);
    for (size_t job = options->shard; shared.tasks && job < jobs; job += MAX(options->shards, 1)) {
        if (!self->done[job])
            shared.tasks[shared.count++].job = job;
    }
    shared.failed = shared.count;
    share_states(&shared);
    size_t started = 0;
    while (threads && started < MIN(options->threads, shared.count) &&
           thread_start(&threads[started], work_through, &shared))
        started++;
    const bool ok = threads && shared.tasks &&
                    (started || !shared.count || FAIL(error, "cannot start a thread")) &&
                    collect(&shared, options, error);
    pthread_mutex_lock(&shared.lock);
    shared.failed = 0;
    pthread_mutex_unlock(&shared.lock);
    for (size_t i = 0; i < started; i++)
        pthread_join(threads[i], NULL);
    for (size_t i = 0; i < shared.count; i++)
        free(shared.tasks[i].curve);
    shared_states_free(shared.states);
    free(shared.tasks);
    free(threads);
    return ok;
}
