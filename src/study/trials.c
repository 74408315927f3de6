#include "study/trials.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/patience.h"
#include "base/system.h"
#include "engine/run.h"
#include "outside/agent_output.h"

variant *trials_variant(trials *self, const recipe *plan, bool fresh_agent, size_t frozen_after, retecs_error *error) {
    variant **end = &self->variants;
    for (; *end; end = &(*end)->next)
        if ((*end)->fresh_agent == fresh_agent && (*end)->frozen_after == frozen_after &&
            recipes_alike(&(*end)->plan, plan))
            return *end;
    variant *const added = allocate(1, sizeof *added, error);
    double *const numbers =
        added ? allocate(SEED_POOLS * self->most_seeds + self->origin->data->history->cycles, sizeof *numbers, error)
              : NULL;
    if (!numbers) {
        free(added);
        return NULL;
    }
    added->plan = *plan;
    added->fresh_agent = fresh_agent;
    added->frozen_after = frozen_after;
    for (seed_pool pool = 0; pool < SEED_POOLS; pool++) added->scores[pool] = numbers + pool * self->most_seeds;
    added->curve = numbers + SEED_POOLS * self->most_seeds;
    return *end = added;
}

void trials_want(const trials *self, variant *which, seed_pool pool, size_t seeds) {
    if (!which->failed) which->wanted[pool] = MAX(which->wanted[pool], MIN(seeds, self->most_seeds));
}

void trials_free(trials *self) {
    while (self->variants) {
        variant *const first = self->variants;
        self->variants = first->next;
        free(first->scores[0]);
        free(first);
    }
}

typedef struct {
    variant *of;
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

static bool perform(const trials *self, const job *work, retecs_error *error) {
    variant *const of = work->of;
    const subject fresh = {.data = self->origin->data};
    const uint64_t offset = work->seed + (work->pool == FRESH_SEEDS ? FRESH_SEED_OFFSET : 0);
    retecs_run *run = recipe_start(&of->plan, of->fresh_agent ? &fresh : self->origin, offset, error);
    bool ok = run != NULL;
    while (ok && !retecs_run_done(run) && !is_cancelled(self)) {
        run->skip_oracle = run->skip_nrpa = true;
        run->frozen = run->done >= of->frozen_after;
        ok = retecs_run_step(run, error) != NULL;
    }
    if (ok) {
        of->scores[work->pool][work->seed] = metric_mean(&measures[NAPFD_FAILING], run->scores, run->done);
        for (size_t i = 0; !offset && i < run->done; i++) of->curve[i] = run->metrics[i].napfd;
    }
    retecs_run_free(run);
    return ok || FAIL_WITHIN(error, "seed %llu", (unsigned long long)(of->plan.settings->seed + offset));
}

static bool is_still_wanted(void *context, double seconds_waited) {
    return !is_cancelled(context);
}

static void *work_through(void *context) {
    batch *const shared = context;
    const trials *const self = shared->owner;
    const patience before = patience_set((patience){is_still_wanted, shared->owner});
    agent_output_mute(true);
    pthread_mutex_lock(&shared->lock);
    while (shared->next < shared->count && !is_cancelled(self)) {
        const size_t index = shared->next++;
        variant *const of = shared->jobs[index].of;
        const bool pointless = of->failed;
        pthread_mutex_unlock(&shared->lock);
        retecs_error error;
        const bool ok = pointless || perform(self, &shared->jobs[index], &error);
        pthread_mutex_lock(&shared->lock);
        if (!ok && (!of->failed || index < of->failed_job)) { /* the earliest, whichever thread came first */
            of->failed = true;
            of->failed_job = index;
            of->error = error;
        }
        if (self->progress) self->progress(self->context, ++shared->ended, shared->count);
    }
    pthread_mutex_unlock(&shared->lock);
    agent_output_mute(false);
    patience_set(before);
    return NULL;
}

static bool list_jobs(batch *shared) {
    for (variant *each = shared->owner->variants; each; each = each->next) {
        for (seed_pool pool = 0; pool < SEED_POOLS; pool++) {
            for (; each->done[pool] < each->wanted[pool]; each->done[pool]++) {
                if (!RESERVE(shared->jobs, shared->capacity, shared->count + 1)) return false;
                shared->jobs[shared->count++] = (job){each, pool, each->done[pool]};
            }
        }
    }
    return true;
}

bool trials_run(trials *self, retecs_error *error) {
    batch shared = {.owner = self, .lock = PTHREAD_MUTEX_INITIALIZER};
    pthread_t *helpers = allocate(self->threads, sizeof *helpers, error);
    bool ok = helpers && (list_jobs(&shared) || FAIL_MEMORY(error));
    size_t started = 0;
    while (ok && started + 1 < MIN(self->threads, shared.count) &&
           thread_start(&helpers[started], work_through, &shared))
        started++;
    if (ok) work_through(&shared);
    for (size_t i = 0; i < started; i++) pthread_join(helpers[i], NULL);
    self->runs += shared.count;
    free(helpers);
    free(shared.jobs);
    for (const variant *each = self->variants; each; each = each->next)
        if (each->failed && each->error.status == RETECS_NO_MEMORY) ok = FAIL_MEMORY(error);
    return ok && trials_go_on(self, error);
}

estimate variant_score(const variant *which, seed_pool pool, size_t seeds) {
    return estimate_mean(which->scores[pool], which->failed ? 0 : MIN(seeds, which->done[pool]));
}

estimate variant_gain(const variant *better, const variant *worse, seed_pool pool, size_t seeds) {
    seeds = better->failed || worse->failed ? 0 : MIN(seeds, MIN(better->done[pool], worse->done[pool]));
    return estimate_difference(better->scores[pool], worse->scores[pool], seeds);
}

bool variants_score_alike(const variant *a, const variant *b) {
    const size_t seeds = MIN(a->done[SEARCH_SEEDS], b->done[SEARCH_SEEDS]);
    return a == b || (seeds && !a->failed && !b->failed &&
                      memcmp(a->scores[SEARCH_SEEDS], b->scores[SEARCH_SEEDS], seeds * sizeof(double)) == 0);
}

size_t variant_widest_gap(const variant *better, const variant *worse, size_t cycles) {
    size_t widest = 0;
    for (size_t i = 1; i < cycles; i++)
        if (better->curve[i] - worse->curve[i] > better->curve[widest] - worse->curve[widest]) widest = i;
    return widest + 1;
}
