/* A diagnosis in the making: what its checks share. */
#ifndef RETECS_STUDY_DIAGNOSIS_CHECKS_H
#define RETECS_STUDY_DIAGNOSIS_CHECKS_H

#include "study/diagnosis/policy_watch.h"
#include "study/diagnosis/result.h"
#include "study/diagnosis/reward_watch.h"
#include "study/diagnosis/trials.h"

/* Where the seeds asked for leave a claim open, up to this many times as many are taken. */
enum { MOST_SEED_FACTOR = 8 };

typedef struct {
    const retecs_history *history;
    const run_recipe *recipe;
    const retecs_settings *settings; /* of the last stage */
    size_t seeds;
    diagnosis *result;
    trials trials;
    experiment *base, *random, *sorting;
    experiment refused; /* stands for any change that a setting does not take */
    /* From one run under the recipe's own seed. */
    reward_watch rewards;
    double same_order; /* the share of late pairs of rows that the agent orders as it did after its
                          first cycle */
    policy_watch policy;
    char mended[MAX_FORMULA]; /* the reward without its culprits; empty if none is named */
    bool reward_is_flawed;    /* in itself */
    bool reward_at_fault;     /* for that, or for what it costs */
} check_context;

/* A check adds findings or remedies. False if it was cancelled, or memory ran out. */
typedef bool diagnosis_check(check_context *self, retecs_error *error);

/* The run with one setting changed. Where the value is refused, the experiment has failed. NULL if
 * out of memory. */
experiment *check_vary(check_context *self, const char *name, const char *value,
                       retecs_error *error);
/* How many seeds tell a promising change from the rest, and how many fresh ones confirm it. */
size_t screening_seeds(const check_context *self);
size_t confirming_seeds(const check_context *self);
/* Runs an experiment and the base on the fresh seeds. */
bool check_confirm(check_context *self, experiment *changed, estimate *gain, retecs_error *error);
/* The base's costliest failure in the cycle where `better` gains most on it. */
example check_example(const check_context *self, const experiment *better);

/* Whether the interval lies above a value. */
static inline bool surely_above(estimate found, double value) {
    return found.mean - found.ci95 > value;
}

static inline bool surely_below(estimate found, double value) {
    return found.mean + found.ci95 < value;
}

/* Such as "0.120 ± 0.011". */
short_text estimate_text(estimate found);

#endif
