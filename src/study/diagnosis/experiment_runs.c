#include "study/diagnosis/experiment_runs.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "base/system.h"
#include "engine/run.h"
#include "engine/shortcut.h"
#include "outside/agent_output.h"

/* One run of an experiment. */
typedef struct {
    experiment *owner;
    seed_pool pool;
    size_t index; /* of its seed in the pool */
} seed_job;

static uint64_t seed_offset(const seed_job *job) {
    const uint64_t pool_start = job->pool == FRESH_SEEDS ? FRESH_SEED_OFFSET : 0;
    return pool_start + job->index;
}

static retecs_run *start_job(const experiment_set *self, const seed_job *job, retecs_error *error) {
    const agent_treatment treatment = job->owner->treatment;
    run_options options = QUICK_RUN;
    options.stops_learning = true;
    options.learning_cycles = treatment.learning_cycles;
    options.shared_states = self->states;

    const run_input data_alone = {.data = self->input->data};
    const run_input *const input = treatment.ignores_saved_agent ? &data_alone : self->input;
    return recipe_start(&job->owner->recipe, input, seed_offset(job), options, error);
}

static void keep_score(const seed_job *job, const retecs_run *run) {
    experiment *const owner = job->owner;
    owner->scores[job->pool][job->index] =
        metric_mean(&metric_table[NAPFD_FAILING], run->scores, run->done);
    if (seed_offset(job) != 0)
        return;
    for (size_t i = 0; i < run->done; i++)
        owner->curve[i] = run->metrics[i].napfd;
}

/* Puts the job's seed before the message of its error. */
static bool fail_in_job(const seed_job *job, retecs_error *error) {
    const uint64_t seed = job->owner->recipe.settings[0].seed + seed_offset(job);
    return FAIL_WITHIN(error, "seed %llu", (unsigned long long)seed);
}

static bool finish_run(const experiment_set *self, const seed_job *job, retecs_run *run,
                       retecs_error *error) {
    while (!retecs_run_done(run) && !experiment_set_is_cancelled(self)) {
        if (!run_step_for_scores(run, error))
            return fail_in_job(job, error);
    }
    keep_score(job, run);
    return true;
}

static bool run_job(const experiment_set *self, const seed_job *job, retecs_error *error) {
    retecs_run *const run = start_job(self, job, error);
    if (!run)
        return fail_in_job(job, error);
    const bool ok = finish_run(self, job, run, error);
    retecs_run_free(run);
    return ok;
}

/* The jobs that threads share. The lock guards `next`, `ended` and the experiments' failures. */
typedef struct {
    experiment_set *set;
    seed_job *jobs;
    size_t count, capacity;
    size_t next, ended;
    pthread_mutex_t lock;
} job_batch;

/* Lists a job for each score that is wanted, and counts that score as done. */
static bool list_jobs(job_batch *batch, retecs_error *error) {
    for (experiment *owner = batch->set->first; owner; owner = owner->next) {
        for (seed_pool pool = 0; pool < SEED_POOLS; pool++) {
            while (owner->done[pool] < owner->wanted[pool]) {
                if (!RESERVE(batch->jobs, batch->capacity, batch->count + 1))
                    return FAIL_MEMORY(error);
                batch->jobs[batch->count++] =
                    (seed_job){.owner = owner, .pool = pool, .index = owner->done[pool]};
                owner->done[pool]++;
            }
        }
    }
    return true;
}

/* An experiment keeps the error of its earliest job that failed, whichever thread came first. */
static void note_failure(experiment *owner, size_t place, const retecs_error *error) {
    if (owner->failed && owner->failed_job <= place)
        return;
    owner->failed = true;
    owner->failed_job = place;
    owner->error = *error;
}

/* The caller holds the lock, which is released for as long as the run takes. */
static void run_next_job(job_batch *batch) {
    const size_t place = batch->next++;
    const seed_job *const job = &batch->jobs[place];
    if (job->owner->failed)
        return;

    pthread_mutex_unlock(&batch->lock);
    retecs_error error;
    const bool ok = run_job(batch->set, job, &error);
    pthread_mutex_lock(&batch->lock);
    if (!ok)
        note_failure(job->owner, place, &error);
}

/* Cancelling also ends the wait for a program that does not answer. */
static bool is_still_wanted(void *context, double seconds_waited) {
    return !experiment_set_is_cancelled(context);
}

/* Each thread runs this, and so does the one that started the others. */
static void *run_listed_jobs(void *context) {
    job_batch *const batch = context;
    experiment_set *const set = batch->set;
    const wait_hook before = wait_hook_set((wait_hook){.check = is_still_wanted, .context = set});
    agent_output_mute(true);

    pthread_mutex_lock(&batch->lock);
    while (batch->next < batch->count && !experiment_set_is_cancelled(set)) {
        run_next_job(batch);
        batch->ended++;
        if (set->progress)
            set->progress(set->context, batch->ended, batch->count);
    }
    pthread_mutex_unlock(&batch->lock);

    agent_output_mute(false);
    wait_hook_set(before);
    return NULL;
}

static bool run_batch(job_batch *batch, retecs_error *error) {
    if (!list_jobs(batch, error))
        return false;
    pthread_t *const helpers = allocate(batch->set->threads, sizeof *helpers, error);
    if (!helpers)
        return false;

    /* This thread is one of them. */
    const size_t threads = MIN(batch->set->threads, batch->count);
    size_t started = 0;
    while (started + 1 < threads && thread_start(&helpers[started], run_listed_jobs, batch))
        started++;
    run_listed_jobs(batch);
    for (size_t i = 0; i < started; i++)
        pthread_join(helpers[i], NULL);
    free(helpers);
    return true;
}

static bool some_run_lacked_memory(const experiment_set *self) {
    for (const experiment *member = self->first; member; member = member->next) {
        if (member->failed && member->error.status == RETECS_NO_MEMORY)
            return true;
    }
    return false;
}

static bool run_on_threads(experiment_set *self, retecs_error *error) {
    job_batch batch = {.set = self, .lock = PTHREAD_MUTEX_INITIALIZER};
    const bool ok = run_batch(&batch, error);
    free(batch.jobs);
    if (!ok)
        return false;
    self->runs += batch.count;
    if (some_run_lacked_memory(self))
        return FAIL_MEMORY(error);
    return experiment_set_may_go_on(self, error);
}

/* A run that failed ahead of the check counts only once the check has asked for its seed. */
static bool wants_a_failed_seed(const experiment *member) {
    for (seed_pool pool = 0; pool < SEED_POOLS; pool++) {
        const size_t seeds_to_failure = member->ahead.seeds_to_failure[pool];
        if (seeds_to_failure && seeds_to_failure <= member->wanted[pool])
            return true;
    }
    return false;
}

typedef struct {
    size_t count;
    seed_job first; /* if there is any */
} missing_jobs;

static missing_jobs find_missing_jobs(const experiment_set *self) {
    missing_jobs missing = {0};
    for (experiment *owner = self->first; owner; owner = owner->next) {
        if (wants_a_failed_seed(owner))
            continue;
        for (seed_pool pool = 0; pool < SEED_POOLS; pool++) {
            const size_t computed = owner->ahead.computed[pool];
            if (computed >= owner->wanted[pool])
                continue;
            if (!missing.count)
                missing.first = (seed_job){.owner = owner, .pool = pool, .index = computed};
            missing.count += owner->wanted[pool] - computed;
        }
    }
    return missing;
}

bool experiment_set_lacks_scores(const experiment_set *self) {
    return find_missing_jobs(self).count > 0;
}

/* Does the next cycle of the job's run, which is started if none is under way. */
static bool step_job(experiment_set *self, const seed_job *job, retecs_error *error) {
    if (!self->running)
        self->running = start_job(self, job, error);
    if (!self->running || !run_step_for_scores(self->running, error))
        return fail_in_job(job, error);
    return true;
}

void experiment_set_advance(experiment_set *self) {
    const missing_jobs missing = find_missing_jobs(self);
    if (!missing.count)
        return;
    const seed_job *const job = &missing.first;
    agent_output_mute(true);
    const bool ok = step_job(self, job, &job->owner->error);
    agent_output_mute(false);
    if (ok && !retecs_run_done(self->running))
        return;

    scores_ahead *const ahead = &job->owner->ahead;
    if (ok) {
        keep_score(job, self->running);
    } else {
        ahead->seeds_to_failure[job->pool] = job->index + 1;
    }
    ahead->computed[job->pool]++;
    retecs_run_free(self->running);
    self->running = NULL;

    self->ended_in_wait++;
    const size_t total = self->ended_in_wait + find_missing_jobs(self).count;
    if (self->progress)
        self->progress(self->context, self->ended_in_wait, total);
}

void experiment_set_mark(experiment_set *self) {
    self->runs_at_mark = self->runs;
    for (experiment *member = self->first; member; member = member->next) {
        memcpy(member->ahead.done_at_mark, member->done, sizeof member->done);
        member->ahead.failed_at_mark = member->failed;
    }
}

void experiment_set_rewind(experiment_set *self) {
    self->runs = self->runs_at_mark;
    self->ended_in_wait = 0;
    for (experiment *member = self->first; member; member = member->next) {
        memcpy(member->done, member->ahead.done_at_mark, sizeof member->done);
        memcpy(member->wanted, member->ahead.done_at_mark, sizeof member->wanted);
        member->failed = member->ahead.failed_at_mark;
    }
}

/* Makes the scores that were computed ahead ready, as far as they are wanted. */
static void take_computed_scores(experiment_set *self) {
    for (experiment *member = self->first; member; member = member->next) {
        member->failed = wants_a_failed_seed(member);
        for (seed_pool pool = 0; pool < SEED_POOLS; pool++) {
            self->runs += member->wanted[pool] - member->done[pool];
            member->done[pool] = member->wanted[pool];
        }
    }
}

check_status experiment_set_run(experiment_set *self, retecs_error *error) {
    if (self->threads)
        return run_on_threads(self, error) ? CHECK_DONE : CHECK_FAILED;
    if (experiment_set_lacks_scores(self))
        return CHECK_WAITING;
    take_computed_scores(self);
    return CHECK_DONE;
}
