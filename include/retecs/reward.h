/* Rewards as C functions. */
#ifndef RETECS_REWARD_H
#define RETECS_REWARD_H

#include <retecs/record.h>
#include <retecs/settings.h>

/* The variables of a reward formula, for one row. docs/rewards.md describes them. */
typedef struct {
    double failed, passed, scheduled, rank, position, priority, duration, elapsed, budget, tests,
        detected;
    double failed_before, failed_after, cycle, runs, past_failures, since_failure, aphf;
    double h[RETECS_MAX_HISTORY]; /* h[0] is h1 */
    size_t feature_count;
    const retecs_feature *features;
    const char *const *feature_variables; /* their names in formulas */
    double fading;
    double napfd; /* the cycle's. It counts the failures that were left out, which a real CI cannot
                     know */
} retecs_reward_input;

/* Must give the same finite result whenever it gets the same input. */
typedef double (*retecs_reward_function)(const retecs_reward_input *input, void *context);

/* Uses a C function as the reward. `name` is copied; `context` must outlive the settings and their
 * runs. */
RETECS_API void retecs_settings_use_reward(retecs_settings *settings, const char *name,
                                           retecs_reward_function function, void *context);

#endif
