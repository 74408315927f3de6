/* Runs a study's jobs on a pool of threads, while the caller's thread collects the results. */
#include "study/study.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>

#include "base/system.h"
#include "engine/shared_states.h"
#include "engine/shortcut.h"
#include "outside/outside.h"

typedef struct {
    size_t job;
    bool ended;
    double *curve; /* each cycle's NAPFD, if the job's cell has a curve */
} queued_job;

typedef struct {
    study *grid;
    shared_states *states;
    queued_job *queue;
    size_t count;

    /* The lock guards these, and the `ended` of each queued job. */
    size_t next, ended;
    /* The place of the earliest job that failed, or `count`. No job from there on is started. */
    size_t stop_at;
    retecs_error error; /* of that job */
    pthread_mutex_t lock;
    pthread_cond_t job_ended;
} job_pool;

static void queue_jobs(job_pool *pool, const study_options *options) {
    const study *const grid = pool->grid;
    const size_t stride = MAX(options->shards, 1);
    for (size_t job = options->shard; job < grid->cell_count * grid->runs; job += stride) {
        if (!grid->done[job])
            pool->queue[pool->count++].job = job;
    }
    pool->stop_at = pool->count;
}

/* Computes the states once for each cell that has enough runs in the queue to repay that. For a
 * cell that uses a program, starting the program would cost more than sharing saves. */
static void share_states(job_pool *pool) {
    enum { LEAST_RUNS = 4, MOST_SHARED_ROWS = 500000 };
    const study *const grid = pool->grid;
    size_t counted_cell = 0;
    size_t runs_of_cell = 0;
    for (size_t place = 0; place < pool->count; place++) {
        const size_t job = pool->queue[place].job;
        const size_t cell = job / grid->runs;
        if (cell != counted_cell) {
            counted_cell = cell;
            runs_of_cell = 0;
        }
        runs_of_cell++;
        if (runs_of_cell != LEAST_RUNS || uses_a_program(&grid->cells[cell].settings))
            continue;
        retecs_run *const run = study_start_job(grid, job, NULL, NULL);
        shared_states_add(&pool->states, run, MOST_SHARED_ROWS);
    }
}

static bool keep_curve(queued_job *queued, const retecs_run *run, retecs_error *error) {
    queued->curve = allocate(run->done, sizeof *queued->curve, error);
    if (!queued->curve)
        return false;
    for (size_t i = 0; i < run->done; i++) {
        const bool has_score = run->metrics[i].failures && run->scores[i].counts;
        queued->curve[i] = has_score ? run->metrics[i].napfd : NAN;
    }
    return true;
}

static bool finish_run(const study *grid, queued_job *queued, retecs_run *run,
                       retecs_error *error) {
    while (!retecs_run_done(run)) {
        if (!run_step_for_scores(run, error))
            return false;
    }
    study_keep_job(grid, queued->job, run);
    if (grid->cells[queued->job / grid->runs].curve)
        return keep_curve(queued, run, error);
    return true;
}

/* Puts the job's data and seed before the message of its error. */
static bool fail_in_job(const study *grid, size_t job, retecs_error *error) {
    const study_cell *const cell = &grid->cells[job / grid->runs];
    const uint64_t seed = cell->settings.seed + job % grid->runs;
    return FAIL_WITHIN(error, "%s, seed %llu", names_get(&grid->paths, cell->data),
                       (unsigned long long)seed);
}

static bool run_job(const job_pool *pool, queued_job *queued, retecs_error *error) {
    retecs_run *const run = study_start_job(pool->grid, queued->job, pool->states, error);
    if (!run)
        return fail_in_job(pool->grid, queued->job, error);
    const bool finished = finish_run(pool->grid, queued, run, error);
    retecs_run_free(run);
    if (!finished)
        return fail_in_job(pool->grid, queued->job, error);
    return true;
}

/* Each thread of the pool runs this. */
static void *run_queued_jobs(void *context) {
    job_pool *const pool = context;
    pthread_mutex_lock(&pool->lock);
    while (pool->next < pool->stop_at) {
        const size_t place = pool->next++;
        pthread_mutex_unlock(&pool->lock);

        retecs_error error;
        const bool ok = run_job(pool, &pool->queue[place], &error);

        pthread_mutex_lock(&pool->lock);
        if (!ok && place < pool->stop_at) {
            pool->stop_at = place;
            pool->error = error;
        }
        pool->queue[place].ended = true;
        pool->ended++;
        pthread_cond_signal(&pool->job_ended);
    }
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

/* Waits for the job at a place in the queue, and says whether it succeeded. `*ended` is how many
 * jobs have ended by then. */
static bool wait_for_job(job_pool *pool, size_t place, size_t *ended, retecs_error *error) {
    pthread_mutex_lock(&pool->lock);
    while (!pool->queue[place].ended)
        pthread_cond_wait(&pool->job_ended, &pool->lock);
    const bool failed = pool->stop_at == place;
    if (failed && error)
        *error = pool->error;
    *ended = pool->ended;
    pthread_mutex_unlock(&pool->lock);
    return !failed;
}

static void add_curve(const study_cell *cell, const double *curve) {
    for (size_t i = 0; i < cell->history->cycles; i++)
        cell->curve[i] += curve[i];
}

/* Takes the results in order, so that sums and files come out the same however the threads ran. */
static bool collect(job_pool *pool, const study_options *options, retecs_error *error) {
    study *const grid = pool->grid;
    for (size_t place = 0; place < pool->count; place++) {
        size_t ended;
        if (!wait_for_job(pool, place, &ended, error))
            return false;

        const queued_job *const queued = &pool->queue[place];
        if (queued->curve)
            add_curve(&grid->cells[queued->job / grid->runs], queued->curve);
        grid->done[queued->job] = true;
        if (options->finished && !options->finished(options->context, grid, queued->job, error))
            return false;
        if (options->progress)
            options->progress(options->context, ended, pool->count);
    }
    return true;
}

/* Lets the threads end the jobs that they have started, and waits for them. */
static void stop_threads(job_pool *pool, const pthread_t *threads, size_t count) {
    pthread_mutex_lock(&pool->lock);
    pool->stop_at = 0;
    pthread_mutex_unlock(&pool->lock);
    for (size_t i = 0; i < count; i++)
        pthread_join(threads[i], NULL);
}

static bool run_pool(job_pool *pool, const study_options *options, pthread_t *threads,
                     retecs_error *error) {
    queue_jobs(pool, options);
    if (!pool->count)
        return true;
    share_states(pool);

    const size_t wanted = MIN(options->threads, pool->count);
    size_t started = 0;
    while (started < wanted && thread_start(&threads[started], run_queued_jobs, pool))
        started++;
    if (!started)
        return FAIL(error, "cannot start a thread");

    const bool ok = collect(pool, options, error);
    stop_threads(pool, threads, started);
    return ok;
}

bool study_run(study *self, const study_options *options, retecs_error *error) {
    job_pool pool = {
        .grid = self,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .job_ended = PTHREAD_COND_INITIALIZER,
    };
    pool.queue = allocate(self->cell_count * self->runs, sizeof *pool.queue, error);
    pthread_t *const threads = allocate(options->threads, sizeof *threads, error);

    bool ok = false;
    if (pool.queue && threads)
        ok = run_pool(&pool, options, threads, error);

    for (size_t i = 0; i < pool.count; i++)
        free(pool.queue[i].curve);
    shared_states_free(pool.states);
    free(pool.queue);
    free(threads);
    return ok;
}
