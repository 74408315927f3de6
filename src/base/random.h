/* SplitMix64 streams. Each is keyed by seed, cycle and purpose, so no draw depends on how a cycle
 * was reached. */
#ifndef RETECS_BASE_RANDOM_H
#define RETECS_BASE_RANDOM_H

#include <retecs/agent.h>

#define SPLITMIX_INCREMENT 0x9E3779B97F4A7C15U

struct retecs_random {
    uint64_t state;
    double spare; /* normal deviates come in pairs */
    bool has_spare;
};

typedef enum {
    FOR_CREATION,
    FOR_EXPLORATION,
    FOR_TIES,
    FOR_LEARNING,
    FOR_GENERATION,
    FOR_EXPLANATION,
    FOR_REWARD
} random_purpose;

retecs_random random_stream(uint64_t seed, uint64_t cycle, random_purpose purpose);
/* Adds normal noise to the values. Each in turn gets what `deviation * retecs_random_normal` would
 * give. */
void random_add_normals(retecs_random *random, double deviation, double *values, size_t count);
void random_shuffle(retecs_random *random, uint32_t *items, size_t count);

/* Scrambles the bits with SplitMix64's output function. */
static inline uint64_t random_mix(uint64_t bits) {
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBU;
    return bits ^ (bits >> 31);
}

static inline uint64_t random_bits(retecs_random *random) {
    random->state += SPLITMIX_INCREMENT;
    return random_mix(random->state);
}

/* Draws uniformly from [0, bound). The bound must be below 2^32. */
static inline uint32_t random_below(retecs_random *random, size_t bound) {
    const uint64_t fraction = random_bits(random) >> 32; /* in units of 2^-32 */
    return (uint32_t)((fraction * bound) >> 32);
}

#endif
