/* What the learned policy does: which inputs its order follows, and whether it tells tests apart at
 * all. */
#ifndef RETECS_STUDY_DIAGNOSIS_POLICY_WATCH_H
#define RETECS_STUDY_DIAGNOSIS_POLICY_WATCH_H

#include "engine/run.h"
#include "study/diagnosis/findings.h"

/* What a policy is given about a test. Feature f is the input INPUT_FEATURE + f. */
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
} correlation_sum;

/* The mean of the correlations, or NaN if there was none. */
double mean_correlation(correlation_sum correlations);

/* A watch starts zeroed. It samples the cycles, and "late" ones are in the run's second half. */
typedef struct {
    size_t failing_cycles, failing_cycles_seen;

    /* These are rank correlations. */
    correlation_sum with_policy[MOST_INPUTS];  /* of each input, in late cycles */
    correlation_sum with_failing[MOST_INPUTS]; /* of each input, in cycles with a failure */
    correlation_sum policy_with_priorities;    /* which exploration lowers, in late cycles */

    /* The late cycles in which some tests had just failed and others had not, and those of them in
     * which nearly all tests got one priority. */
    size_t informative_cycles;
    occasions flat;

    size_t hidden_units, dead_units; /* of a network's worst layer, at the end */
    bool has_more_layers;            /* than one hidden layer */
} policy_watch;

/* Takes in the cycle that the run has just done. It returns false if memory runs out. */
bool policy_observe(policy_watch *self, const retecs_run *run);

#endif
