/* The experiments of a diagnosis. An experiment is a recipe that is run over several seeds. The set
 * holds each one once, so that no check computes a score that another has computed. */
#ifndef RETECS_STUDY_DIAGNOSIS_EXPERIMENTS_H
#define RETECS_STUDY_DIAGNOSIS_EXPERIMENTS_H

#include <stdatomic.h>

#include "engine/shared_states.h"
#include "study/recipe.h"
#include "study/statistics.h"

/* The seeds of a search are counted up from the run's own. The fresh seeds, which confirm what a
 * search has found, start this far from it. */
enum { FRESH_SEED_OFFSET = 1000000 };
typedef enum { SEARCH_SEEDS, FRESH_SEEDS, SEED_POOLS } seed_pool;

/* How an experiment treats the agent of its recipe. */
typedef struct {
    bool ignores_saved_agent; /* it starts fresh, even if the input has a saved agent */
    size_t learning_cycles;   /* it is frozen after this many; SIZE_MAX if never */
} agent_treatment;

typedef enum { REWARD_UNJUDGED, REWARD_SOUND, REWARD_FLAWED } reward_judgement;

/* Without threads, an experiment's scores are computed ahead of the check that reads them. */
typedef struct {
    size_t computed[SEED_POOLS];
    /* How many seeds it takes to reach one that fails, or 0 if none has failed. */
    size_t seeds_to_failure[SEED_POOLS];
    /* The experiment's `done` and `failed` when the set was marked. */
    size_t done_at_mark[SEED_POOLS];
    bool failed_at_mark;
} scores_ahead;

typedef struct experiment {
    run_recipe recipe;
    agent_treatment treatment;
    double *scores[SEED_POOLS]; /* each seed's napfd_failing */
    /* How many scores of each pool have been asked for, and how many may be read. */
    size_t wanted[SEED_POOLS], done[SEED_POOLS];
    double *curve; /* each cycle's NAPFD under the run's own seed */
    reward_judgement judgement;

    bool failed;        /* a run failed under some seed, so the experiment has no score */
    size_t failed_job;  /* with threads, that run's place in its batch */
    retecs_error error; /* of that run */

    scores_ahead ahead;
    struct experiment *next;
} experiment;

typedef struct {
    const run_input *input;
    size_t threads;               /* may be 0; see experiment_runs.h */
    size_t most_seeds;            /* of each pool */
    const atomic_bool *cancelled; /* may be NULL */
    /* This is called after each run of a batch, from any thread but one at a time. It may be NULL.
     */
    void (*progress)(void *context, size_t done, size_t total);
    void *context;

    experiment *first;
    size_t runs; /* how many have been made */
    shared_states *states;

    /* These are used only without threads. */
    retecs_run *running;  /* the run that is under way, or NULL */
    size_t ended_in_wait; /* how many runs have ended since the last rewind */
    size_t runs_at_mark;
} experiment_set;

/* Returns the experiment with this recipe, which is added if it is new. It returns NULL if memory
 * runs out, as do the next two. */
experiment *experiment_set_add(experiment_set *self, const run_recipe *recipe, retecs_error *error);
/* Returns the experiment in which the recipe's agent stops learning after so many cycles. */
experiment *experiment_set_add_frozen(experiment_set *self, const run_recipe *recipe,
                                      size_t learning_cycles, retecs_error *error);
/* Returns the experiment for a baseline's recipe, to which a saved agent does not apply. */
experiment *experiment_set_add_baseline(experiment_set *self, const run_recipe *recipe,
                                        retecs_error *error);
/* Asks for an experiment's first `seeds` scores of a pool. experiment_set_run computes them. */
void experiment_set_want(const experiment_set *self, experiment *target, seed_pool pool,
                         size_t seeds);
/* Lets runs of this recipe's agent share their states, where those are fixed and few enough. */
void experiment_set_share_states(experiment_set *self, const run_recipe *recipe);
bool experiment_set_is_cancelled(const experiment_set *self);
/* Fails with an error once the set has been cancelled. */
bool experiment_set_may_go_on(const experiment_set *self, retecs_error *error);
void experiment_set_free(experiment_set *self);

/* Estimates napfd_failing over the first `seeds` of a pool. */
estimate experiment_score(const experiment *self, seed_pool pool, size_t seeds);
/* Estimates how much more `better` scores than `worse`, paired by seed. It is NaN if either has
 * failed. */
estimate experiment_gain(const experiment *better, const experiment *worse, seed_pool pool,
                         size_t seeds);
/* Whether they score exactly the same on every seed that both have run, as two spellings of one
 * reward do. */
bool experiments_score_alike(const experiment *a, const experiment *b);
/* The cycle, from 1, in which `better` gains most under the run's own seed. */
size_t experiment_widest_gap(const experiment *better, const experiment *worse, size_t cycles);

#endif
