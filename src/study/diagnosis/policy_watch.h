/* What the learned policy does: which inputs its order follows, and whether it tells tests apart at
 * all. */
#ifndef RETECS_STUDY_DIAGNOSIS_POLICY_WATCH_H
#define RETECS_STUDY_DIAGNOSIS_POLICY_WATCH_H

#include "engine/run.h"
#include "study/diagnosis/findings.h"

enum {
    INPUT_DURATION,
    INPUT_RECENCY,
    INPUT_LAST_RESULT,
    INPUT_EARLIER_RESULTS,
    INPUT_FEATURE,
    MOST_INPUTS = INPUT_FEATURE + MOST_FEATURES
};

typedef struct {
    double sum;
    size_t count;
} running_mean;

/* Zeroed, it has seen nothing. */
typedef struct {
    size_t failing_cycles, failing_seen;
    /* Rank correlations with each input: of the policy in the run's second half, and of failing. */
    running_mean follows[MOST_INPUTS], fails[MOST_INPUTS];
    running_mean used;  /* of the policy with the priorities used */
    size_t informative; /* late cycles in which some tests had just failed and others had passed */
    size_t flat;        /* those of them in which nearly all got one priority */
    example first_flat;
    size_t hidden_units, dead_units; /* of a network's worst layer, at the end */
    bool has_more_layers;
} policy_watch;

/* Takes in the cycle that the run has just done. False if out of memory. */
bool policy_observe(policy_watch *self, const retecs_run *run);

typedef struct {
    const char *input;
    double policy, failing; /* rank correlations; NaN if unknown */
} followed_input;

typedef struct {
    char text[600];                     /* empty if no input ever differed between tests */
    followed_input inputs[MOST_INPUTS]; /* the strongest first */
    size_t count;
} policy_account;

void policy_describe(const policy_watch *self, const retecs_settings *settings,
                     policy_account *account);

#endif
