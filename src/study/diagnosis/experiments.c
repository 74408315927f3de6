#include "study/diagnosis/experiments.h"

#include <stdlib.h>
#include <string.h>

#include "engine/run.h"
#include "outside/outside.h"

static const size_t NEVER_FROZEN = SIZE_MAX;

static experiment *experiment_new(const experiment_set *set, const run_recipe *recipe,
                                  agent_treatment treatment, retecs_error *error) {
    experiment *const self = allocate(1, sizeof *self, error);
    if (!self)
        return NULL;
    /* One block holds the scores of each pool, and then the curve. */
    const size_t score_count = SEED_POOLS * set->most_seeds;
    const size_t cycles = set->input->data->history->cycles;
    double *const block = allocate(score_count + cycles, sizeof *block, error);
    if (!block) {
        free(self);
        return NULL;
    }

    self->recipe = *recipe;
    self->treatment = treatment;
    for (seed_pool pool = 0; pool < SEED_POOLS; pool++)
        self->scores[pool] = block + pool * set->most_seeds;
    self->curve = block + score_count;
    return self;
}

static void experiment_free(experiment *self) {
    free(self->scores[0]);
    free(self);
}

static bool experiment_is(const experiment *self, const run_recipe *recipe,
                          agent_treatment treatment) {
    return self->treatment.ignores_saved_agent == treatment.ignores_saved_agent &&
           self->treatment.learning_cycles == treatment.learning_cycles &&
           recipes_alike(&self->recipe, recipe);
}

static experiment *find_or_add(experiment_set *self, const run_recipe *recipe,
                               agent_treatment treatment, retecs_error *error) {
    experiment **link = &self->first;
    while (*link) {
        experiment *const known = *link;
        if (experiment_is(known, recipe, treatment))
            return known;
        link = &known->next;
    }
    *link = experiment_new(self, recipe, treatment, error);
    return *link;
}

experiment *experiment_set_add(experiment_set *self, const run_recipe *recipe,
                               retecs_error *error) {
    return experiment_set_add_frozen(self, recipe, NEVER_FROZEN, error);
}

experiment *experiment_set_add_frozen(experiment_set *self, const run_recipe *recipe,
                                      size_t learning_cycles, retecs_error *error) {
    const agent_treatment treatment = {.learning_cycles = learning_cycles};
    return find_or_add(self, recipe, treatment, error);
}

experiment *experiment_set_add_baseline(experiment_set *self, const run_recipe *recipe,
                                        retecs_error *error) {
    const agent_treatment treatment = {.ignores_saved_agent = true,
                                       .learning_cycles = NEVER_FROZEN};
    return find_or_add(self, recipe, treatment, error);
}

void experiment_set_want(const experiment_set *self, experiment *target, seed_pool pool,
                         size_t seeds) {
    if (target->failed)
        return;
    const size_t allowed = MIN(seeds, self->most_seeds);
    target->wanted[pool] = MAX(target->wanted[pool], allowed);
}

void experiment_set_share_states(experiment_set *self, const run_recipe *recipe) {
    enum { MOST_SHARED_ROWS = 2000000 };
    /* Starting a program would cost more than sharing saves. */
    if (uses_a_program(&recipe->settings[0]))
        return;
    retecs_run *const run = recipe_start(recipe, self->input, 0, FULL_RUN, NULL);
    shared_states_add(&self->states, run, MOST_SHARED_ROWS);
    shared_states_find_distinct(self->states);
}

bool experiment_set_is_cancelled(const experiment_set *self) {
    return self->cancelled && atomic_load(self->cancelled);
}

bool experiment_set_may_go_on(const experiment_set *self, retecs_error *error) {
    if (experiment_set_is_cancelled(self))
        return FAIL(error, "cancelled");
    return true;
}

void experiment_set_free(experiment_set *self) {
    retecs_run_free(self->running);
    shared_states_free(self->states);
    while (self->first) {
        experiment *const next = self->first->next;
        experiment_free(self->first);
        self->first = next;
    }
}

/* How many of its first `seeds` scores in a pool an experiment has. */
static size_t known_scores(const experiment *self, seed_pool pool, size_t seeds) {
    return self->failed ? 0 : MIN(seeds, self->done[pool]);
}

/* How many of their first `seeds` scores in a pool both experiments have. */
static size_t paired_scores(const experiment *a, const experiment *b, seed_pool pool,
                            size_t seeds) {
    const size_t of_a = known_scores(a, pool, seeds);
    const size_t of_b = known_scores(b, pool, seeds);
    return MIN(of_a, of_b);
}

estimate experiment_score(const experiment *self, seed_pool pool, size_t seeds) {
    return estimate_mean(self->scores[pool], known_scores(self, pool, seeds));
}

estimate experiment_gain(const experiment *better, const experiment *worse, seed_pool pool,
                         size_t seeds) {
    const size_t count = paired_scores(better, worse, pool, seeds);
    return estimate_difference(better->scores[pool], worse->scores[pool], count);
}

bool experiments_score_alike(const experiment *a, const experiment *b) {
    if (a == b)
        return true;
    const size_t count = paired_scores(a, b, SEARCH_SEEDS, SIZE_MAX);
    if (!count)
        return false;
    return memcmp(a->scores[SEARCH_SEEDS], b->scores[SEARCH_SEEDS], count * sizeof(double)) == 0;
}

size_t experiment_widest_gap(const experiment *better, const experiment *worse, size_t cycles) {
    size_t widest = 0;
    for (size_t i = 1; i < cycles; i++) {
        if (better->curve[i] - worse->curve[i] > better->curve[widest] - worse->curve[widest])
            widest = i;
    }
    return widest + 1;
}
