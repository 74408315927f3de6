/* Arithmetic that several agents share. */
#ifndef RETECS_AGENTS_ARITHMETIC_H
#define RETECS_AGENTS_ARITHMETIC_H

#include <math.h>

/* Rewards are multiplied by this before they are added up, so that a sum of huge ones stays finite.
 * It is a power of two, so the scaling is exact, and it cancels in every ratio. */
#define REWARD_SCALE 0x1p-32

static inline double sigmoid(double x) {
    return 1 / (1 + exp(-x));
}

/* The mean of `count` rewards, given the newest and the mean of those before it. */
static inline double running_mean(double mean, double reward, double count) {
    /* Halving first keeps the difference of two huge rewards finite. */
    const double half_difference = reward / 2 - mean / 2;
    return mean + half_difference / count * 2;
}

#endif
