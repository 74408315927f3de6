#include "study/diagnosis/trials.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/system.h"
#include "engine/run.h"
#include "engine/shortcut.h"
#include "outside/agent_output.h"
#include "outside/outside.h"

experiment *trials_experiment(trials *self, const run_recipe *recipe, bool fresh_agent,
                              size_t frozen_after, retecs_error *error) {
    experiment **end = &self->experiments;
    for (; *end; end = &(*end)->next) {
        if ((*end)->fresh_agent == fresh_agent && (*end)->frozen_after == frozen_after &&
            recipes_alike(&(*end)->recipe, recipe))
            return *end;
    }
    experiment *const added = allocate(1, sizeof *added, error);
    double *const numbers =
        added ? allocate(SEED_POOLS * self->most_seeds + self->input->data->history->cycles,
                         sizeof *numbers, error)
              : NULL;
    if (!numbers) {
        free(added);
        return NULL;
    }
    added->recipe = *recipe;
    added->fresh_agent = fresh_agent;
    added->frozen_after = frozen_after;
    for (seed_pool pool = 0; pool < SEED_POOLS; pool++)
        added->scores[pool] = numbers + pool * self->most_seeds;
    added->curve = numbers + SEED_POOLS * self->most_seeds;
    return *end = added;
}

void trials_want(const trials *self, experiment *which, seed_pool pool, size_t seeds) {
    if (!which->failed)
        which->wanted[pool] = MAX(which->wanted[pool], MIN(seeds, self->most_seeds));
}

void trials_share_states(trials *self, const run_recipe *recipe) {
    enum { MOST_SHARED_ROWS = 2000000 };
    /* Starting a program would cost more than it saves. */
    if (uses_a_program(recipe->settings))
        return;
    shared_states_add(&self->states, recipe_start(recipe, self->input, 0, FULL_RUN, NULL),
                      MOST_SHARED_ROWS);
    shared_states_find_distinct(self->states);
}

void trials_free(trials *self) {
    retecs_run_free(self->running);
    shared_states_free(self->states);
    while (self->experiments) {
        experiment *const first = self->experiments;
        self->experiments = first->next;
        free(first->scores[0]);
        free(first);
    }
}

typedef struct {
    experiment *of;
    seed_pool pool;
    size_t seed;
} job;

typedef struct {
    trials *owner;
    job *jobs;
    size_t count, capacity, next, ended;
    pthread_mutex_t lock;
} batch;

static bool is_cancelled(const trials *self) {
    return self->cancelled && atomic_load(self->cancelled);
}

bool trials_go_on(const trials *self, retecs_error *error) {
    return !is_cancelled(self) || FAIL(error, "cancelled");
}

static uint64_t seed_offset(const job *work) {
    return work->seed + (work->pool == FRESH_SEEDS ? FRESH_SEED_OFFSET : 0);
}

static retecs_run *start_job(const trials *self, const job *work, retecs_error *error) {
    run_options options = QUICK_RUN;
    options.stops_learning = true;
    options.learning_cycles = work->of->frozen_after;
    options.shared_states = self->states;
    const run_input fresh = {.data = self->input->data};
    const run_input *const input = work->of->fresh_agent ? &fresh : self->input;
    return recipe_start(&work->of->recipe, input, seed_offset(work), options, error);
}

static bool end_job(const job *work, retecs_run *run, bool ok, retecs_error *error) {
    experiment *const of = work->of;
    if (ok) {
        of->scores[work->pool][work->seed] =
            metric_mean(&metric_table[NAPFD_FAILING], run->scores, run->done);
    }
    for (size_t i = 0; ok && !seed_offset(work) && i < run->done; i++)
        of->curve[i] = run->metrics[i].napfd;
    retecs_run_free(run);
    return ok || FAIL_WITHIN(error, "seed %llu",
                             (unsigned long long)(of->recipe.settings->seed + seed_offset(work)));
}

static bool perform(const trials *self, const job *work, retecs_error *error) {
    retecs_run *const run = start_job(self, work, error);
    bool ok = run != NULL;
    while (ok && !retecs_run_done(run) && !is_cancelled(self))
        ok = run_step_for_scores(run, error);
    return end_job(work, run, ok, error);
}

static bool is_broken(const experiment *which) {
    for (seed_pool pool = 0; pool < SEED_POOLS; pool++) {
        if (which->broken_at[pool] && which->broken_at[pool] <= which->wanted[pool])
            return true;
    }
    return false;
}

/* Returns how many are missing, and the first of them. */
static size_t missing_jobs(const trials *self, job *first) {
    size_t count = 0;
    for (experiment *each = self->experiments; each; each = each->next) {
        for (seed_pool pool = 0; pool < SEED_POOLS && !is_broken(each); pool++) {
            if (each->computed[pool] >= each->wanted[pool])
                continue;
            if (!count)
                *first = (job){each, pool, each->computed[pool]};
            count += each->wanted[pool] - each->computed[pool];
        }
    }
    return count;
}

void trials_advance(trials *self) {
    job work;
    self->waiting = missing_jobs(self, &work) > 0;
    if (!self->waiting)
        return;
    retecs_error *const error = &work.of->error;
    agent_output_mute(true);
    if (!self->running)
        self->running = start_job(self, &work, error);
    const bool ok = self->running && run_step_for_scores(self->running, error);
    agent_output_mute(false);
    if (ok && !retecs_run_done(self->running))
        return;
    if (!end_job(&work, self->running, ok, error))
        work.of->broken_at[work.pool] = work.seed + 1;
    self->running = NULL;
    work.of->computed[work.pool]++;
    self->ended++;
    if (self->progress)
        self->progress(self->context, self->ended, self->ended + missing_jobs(self, &work));
}

void trials_mark(trials *self) {
    self->marked_runs = self->runs;
    for (experiment *each = self->experiments; each; each = each->next) {
        memcpy(each->marked, each->done, sizeof each->done);
        each->failed_when_marked = each->failed;
    }
}

void trials_rewind(trials *self) {
    self->runs = self->marked_runs;
    self->ended = 0;
    for (experiment *each = self->experiments; each; each = each->next) {
        memcpy(each->done, each->marked, sizeof each->done);
        memcpy(each->wanted, each->marked, sizeof each->wanted);
        each->failed = each->failed_when_marked;
    }
}

static bool take_computed(trials *self, retecs_error *error) {
    job first;
    self->waiting = missing_jobs(self, &first) > 0;
    if (self->waiting)
        return FAIL(error, "scores are still missing");
    for (experiment *each = self->experiments; each; each = each->next) {
        each->failed = is_broken(each);
        for (seed_pool pool = 0; pool < SEED_POOLS; pool++) {
            self->runs += each->wanted[pool] - each->done[pool];
            each->done[pool] = each->wanted[pool];
        }
    }
    return true;
}

static bool is_still_wanted(void *context, double seconds_waited) {
    return !is_cancelled(context);
}

static void *work_through(void *context) {
    batch *const shared = context;
    const trials *const self = shared->owner;
    const wait_hook before = wait_hook_set((wait_hook){is_still_wanted, shared->owner});
    agent_output_mute(true);
    pthread_mutex_lock(&shared->lock);
    while (shared->next < shared->count && !is_cancelled(self)) {
        const size_t index = shared->next++;
        experiment *const of = shared->jobs[index].of;
        const bool pointless = of->failed;
        pthread_mutex_unlock(&shared->lock);
        retecs_error error;
        const bool ok = pointless || perform(self, &shared->jobs[index], &error);
        pthread_mutex_lock(&shared->lock);
        if (!ok && (!of->failed ||
                    index < of->failed_job)) { /* the earliest, whichever thread came first */
            of->failed = true;
            of->failed_job = index;
            of->error = error;
        }
        if (self->progress)
            self->progress(self->context, ++shared->ended, shared->count);
    }
    pthread_mutex_unlock(&shared->lock);
    agent_output_mute(false);
    wait_hook_set(before);
    return NULL;
}

static bool list_jobs(batch *shared) {
    for (experiment *each = shared->owner->experiments; each; each = each->next) {
        for (seed_pool pool = 0; pool < SEED_POOLS; pool++) {
            for (; each->done[pool] < each->wanted[pool]; each->done[pool]++) {
                if (!RESERVE(shared->jobs, shared->capacity, shared->count + 1))
                    return false;
                shared->jobs[shared->count++] = (job){each, pool, each->done[pool]};
            }
        }
    }
    return true;
}

bool trials_run(trials *self, retecs_error *error) {
    if (!self->threads)
        return take_computed(self, error);
    batch shared = {.owner = self, .lock = PTHREAD_MUTEX_INITIALIZER};
    pthread_t *helpers = allocate(self->threads, sizeof *helpers, error);
    bool ok = helpers && (list_jobs(&shared) || FAIL_MEMORY(error));
    size_t started = 0;
    while (ok && started + 1 < MIN(self->threads, shared.count) &&
           thread_start(&helpers[started], work_through, &shared))
        started++;
    if (ok)
        work_through(&shared);
    for (size_t i = 0; i < started; i++)
        pthread_join(helpers[i], NULL);
    self->runs += shared.count;
    free(helpers);
    free(shared.jobs);
    for (const experiment *each = self->experiments; each; each = each->next) {
        if (each->failed && each->error.status == RETECS_NO_MEMORY)
            ok = FAIL_MEMORY(error);
    }
    return ok && trials_go_on(self, error);
}

estimate experiment_score(const experiment *which, seed_pool pool, size_t seeds) {
    return estimate_mean(which->scores[pool], which->failed ? 0 : MIN(seeds, which->done[pool]));
}

estimate experiment_gain(const experiment *better, const experiment *worse, seed_pool pool,
                         size_t seeds) {
    seeds = better->failed || worse->failed
                ? 0
                : MIN(seeds, MIN(better->done[pool], worse->done[pool]));
    return estimate_difference(better->scores[pool], worse->scores[pool], seeds);
}

bool experiments_score_alike(const experiment *a, const experiment *b) {
    const size_t seeds = MIN(a->done[SEARCH_SEEDS], b->done[SEARCH_SEEDS]);
    return a == b ||
           (seeds && !a->failed && !b->failed &&
            memcmp(a->scores[SEARCH_SEEDS], b->scores[SEARCH_SEEDS], seeds * sizeof(double)) == 0);
}

size_t experiment_widest_gap(const experiment *better, const experiment *worse, size_t cycles) {
    size_t widest = 0;
    for (size_t i = 1; i < cycles; i++) {
        if (better->curve[i] - worse->curve[i] > better->curve[widest] - worse->curve[widest])
            widest = i;
    }
    return widest + 1;
}
