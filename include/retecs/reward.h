/* Rewards as C functions. */
#ifndef RETECS_REWARD_H
#define RETECS_REWARD_H

#include <retecs/record.h>
#include <retecs/settings.h>

/* The variables of a reward formula, for one row. docs/rewards.md describes them. */
typedef struct {
    double failed, passed, scheduled;
    double rank, position, priority;
    double duration, elapsed, budget;
    double tests, detected, failed_before, failed_after;
    double cycle, runs, past_failures, since_failure, aphf;
    double h[RETECS_MAX_HISTORY]; /* h[0] is h1 */
    size_t feature_count;
    const retecs_feature *features;
    const char *const *feature_variables; /* their names in formulas */
    double fading;
    /* The cycle's NAPFD. It counts the failures that were left out, which a real CI cannot know. */
    double napfd;
} retecs_reward_input;

/* Computes one row's reward. It must give the same finite result whenever it gets the same input.
 */
typedef double (*retecs_reward_function)(const retecs_reward_input *input, void *context);

/* Uses a C function as the reward. `name` is copied; `context` must outlive the settings and their
 * runs. */
RETECS_API void retecs_settings_use_reward(retecs_settings *settings, const char *name,
                                           retecs_reward_function function, void *context);

#endif
