/* Variants of one run, each repeated over seeds on all cores. No score depends on the number of
 * threads. */
#ifndef RETECS_STUDY_DIAGNOSIS_TRIALS_H
#define RETECS_STUDY_DIAGNOSIS_TRIALS_H

#include <stdatomic.h>

#include "engine/shared_states.h"
#include "study/recipe.h"
#include "study/statistics.h"

/* Seeds are counted up from the run's own. The fresh ones start this far from it, and no search
 * uses them. */
enum { FRESH_SEED_OFFSET = 1000000 };
typedef enum { SEARCH_SEEDS, FRESH_SEEDS, SEED_POOLS } seed_pool;

typedef struct experiment {
    run_recipe recipe;
    bool fresh_agent;    /* a baseline, which a loaded agent does not apply to */
    size_t frozen_after; /* it learns from this many cycles only; SIZE_MAX for all */
    double *scores[SEED_POOLS];
    size_t wanted[SEED_POOLS], done[SEED_POOLS];
    double *curve; /* each cycle's NAPFD under the run's own seed */
    bool failed;   /* under some seed; then it has no score */
    enum { UNJUDGED, SOUND, FLAWED } reward_is;
    /* Without threads, scores are computed ahead of the checks that read them; see trials_advance.
     */
    size_t computed[SEED_POOLS];
    size_t broken_at[SEED_POOLS]; /* the seed that failed, plus one */
    size_t marked[SEED_POOLS];
    bool failed_when_marked;
    size_t failed_job;
    retecs_error error;
    struct experiment *next;
} experiment;

typedef struct {
    const run_input *input;
    size_t threads;               /* with 0, trials_run computes nothing itself */
    size_t most_seeds;            /* of each pool */
    const atomic_bool *cancelled; /* may be NULL */
    /* Called from any thread, one at a time; may be NULL. */
    void (*progress)(void *context, size_t done, size_t total);
    void *context;
    experiment *experiments;
    size_t runs; /* so far */
    shared_states *states;
    bool waiting;        /* for trials_advance */
    retecs_run *running; /* there */
    size_t ended, marked_runs;
} trials;

/* Lets runs of this recipe's agent share their states, where those are fixed and few enough. */
void trials_share_states(trials *self, const run_recipe *recipe);

/* The experiment with that recipe, which is added if it is new. NULL if out of memory. */
experiment *trials_experiment(trials *self, const run_recipe *recipe, bool fresh_agent,
                              size_t frozen_after, retecs_error *error);
/* Asks for its first `seeds` scores of a pool. */
void trials_want(const trials *self, experiment *which, seed_pool pool, size_t seeds);
/* Computes all that is wanted. An experiment whose run fails is marked. False if cancelled or out
 * of memory. */
bool trials_run(trials *self, retecs_error *error);
/* Without threads, trials_run fails and sets `waiting` while scores are missing. The caller then
 * advances until that is over, rewinds to its mark, and does again what it did since. So no check
 * has to be written in steps. */
void trials_mark(trials *self);
/* One cycle of one run. */
void trials_advance(trials *self);
void trials_rewind(trials *self);
/* False once the work has been cancelled. */
bool trials_go_on(const trials *self, retecs_error *error);
void trials_free(trials *self);

/* napfd_failing over the first `seeds` of a pool. */
estimate experiment_score(const experiment *which, seed_pool pool, size_t seeds);
/* The same for `better` less `worse`, seed by seed. NaN if either has failed. */
estimate experiment_gain(const experiment *better, const experiment *worse, seed_pool pool,
                         size_t seeds);
/* Whether they score exactly the same on every seed that both have run, as two spellings of one
 * reward do. */
bool experiments_score_alike(const experiment *a, const experiment *b);
/* The cycle, from 1, in which `better` gains most under the run's own seed. */
size_t experiment_widest_gap(const experiment *better, const experiment *worse, size_t cycles);

#endif
