/* What the two bandits, ucb and frrmab, share. Each test is an arm, and its priority is a credit
 * for the rewards that it has earned, plus a bonus for having been played seldom. */
#ifndef RETECS_AGENTS_BANDIT_H
#define RETECS_AGENTS_BANDIT_H

#include <retecs/describe.h>

#define CONFIDENCE_SETTING                                                                         \
    {                                                                                              \
        .name = "confidence", .type = RETECS_SETTING_NUMBER, .initial = "0.3", .low = 0,           \
        .high = 1e6, .help = "C, the weight of the exploration bonus",                             \
        .effect = RETECS_MORE_EXPLORATION                                                          \
    }

/* The bonus of an arm that has been played once. After n plays it is this divided by sqrt(n). */
double bandit_first_bonus(double confidence, double total_plays);

/* Shows each test's credit and bonus. The agent's `explain` must give those two parts, in that
 * order. */
extern const retecs_panel_type bandit_panel;

#endif
