/* A diagnosis in the making: what its checks share. */
#ifndef RETECS_STUDY_DIAGNOSIS_CHECKS_H
#define RETECS_STUDY_DIAGNOSIS_CHECKS_H

#include "study/diagnosis/experiment_runs.h"
#include "study/diagnosis/policy_watch.h"
#include "study/diagnosis/result.h"
#include "study/diagnosis/reward_watch.h"

/* A check may take more seeds than were asked for. Room is kept for this many times as many. */
enum { MOST_SEED_FACTOR = 8 };

typedef struct {
    const retecs_history *history;
    const run_recipe *recipe;
    const retecs_settings *settings; /* of the last stage */
    size_t seeds;
    diagnosis *result;

    experiment_set *experiments;
    experiment *base; /* the recipe as it is */
    experiment *random, *sorting;
    experiment refused; /* stands for any change that a setting does not take */

    /* These three come from watching one run under the recipe's own seed. */
    reward_watch rewards;
    policy_watch policy;
    double same_order; /* see movement_same_order */

    char mended[MAX_FORMULA]; /* the reward without its culprits; empty if none is named */
    bool reward_is_flawed;    /* it has a flaw, whatever it costs */
    bool reward_at_fault;     /* it has a flaw, or it costs too much */
} check_context;

/* A check adds scores, findings or remedies to the result. One that answers CHECK_WAITING is called
 * again later, after its changes to the context and the result have been undone. */
typedef check_status diagnosis_check(check_context *self, retecs_error *error);

/* Returns the experiment that is the base with one setting changed, or NULL if memory runs out. If
 * the setting refuses the value, the experiment has failed from the start. */
experiment *experiment_with_setting(check_context *self, const char *name, const char *value,
                                    retecs_error *error);
/* Returns the experiment that is the base with an agent that never learns, or NULL if memory runs
 * out. */
experiment *experiment_without_learning(check_context *self, retecs_error *error);

/* How many seeds tell a promising change from the rest. */
size_t screening_seeds(const check_context *self);
/* How many fresh seeds confirm a change. */
size_t confirming_seeds(const check_context *self);
/* Runs an experiment and the base on the first `seeds` of a pool, with all else that is wanted. */
check_status run_with_base(check_context *self, experiment *other, seed_pool pool, size_t seeds,
                           retecs_error *error);
/* Estimates on the fresh seeds what an experiment gains over the base. */
check_status gain_on_fresh_seeds(check_context *self, experiment *changed, estimate *gain,
                                 retecs_error *error);

/* Sets `*sound` to whether an experiment's reward is free of flaws. The first call watches a run to
 * find out, and a run that fails counts as a flaw. It returns false if it was cancelled. */
bool find_if_reward_is_sound(check_context *self, experiment *judged, bool *sound,
                             retecs_error *error);
/* The base's costliest failure in the cycle where `better` gains most on it. */
example costliest_example(const check_context *self, const experiment *better);

/* Whether the estimate's whole interval lies above a value. */
static inline bool surely_above(estimate found, double value) {
    return found.mean - found.ci95 > value;
}

static inline bool surely_below(estimate found, double value) {
    return found.mean + found.ci95 < value;
}

/* Writes an estimate as in "0.120 ± 0.011". */
short_text estimate_text(estimate found);

#endif
