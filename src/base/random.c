#include "base/random.h"

#include <math.h>

#include "base/base.h"

enum { PAIRS_AT_ONCE = 64 };

retecs_random random_stream(uint64_t seed, uint64_t cycle, random_purpose purpose) {
    const uint64_t seed_key = random_mix(seed + SPLITMIX_INCREMENT);
    const uint64_t cycle_key = random_mix(seed_key + cycle);
    return (retecs_random){.state = random_mix(cycle_key + (uint64_t)purpose)};
}

/* Draws from [0, 1), with the 53 bits that a double holds. */
static inline double uniform(retecs_random *random) {
    const int64_t top_bits = (int64_t)(random_bits(random) >> (64 - 53));
    return (double)top_bits * 0x1p-53;
}

double retecs_random_uniform(retecs_random *random) {
    return uniform(random);
}

/* Marsaglia's polar method draws a point in the unit circle. Its coordinates, times this factor,
 * are two normal deviates. `square` is the squared distance of the point from the centre. */
static inline double polar_scale(double square) {
    return sqrt(-2 * log(square) / square);
}

double retecs_random_normal(retecs_random *random) {
    if (random->has_spare) {
        random->has_spare = false;
        return random->spare;
    }

    double x;
    double y;
    double square;
    do {
        x = 2 * uniform(random) - 1;
        y = 2 * uniform(random) - 1;
        square = x * x + y * y;
    } while (square >= 1 || square == 0);

    const double scale = polar_scale(square);
    random->spare = y * scale;
    random->has_spare = true;
    return x * scale;
}

/* Adds a deviate to each of 2 * `pairs` values. `pairs` is at most PAIRS_AT_ONCE. */
static void add_normal_pairs(retecs_random *random, double deviation, double *values,
                             size_t pairs) {
    double x[PAIRS_AT_ONCE] = {0};
    double y[PAIRS_AT_ONCE] = {0};
    double square[PAIRS_AT_ONCE] = {0};

    /* The points are drawn first and without a branch, since no processor can predict which are
     * rejected. A rejected point does not advance `i`, so the next one overwrites it. */
    for (size_t i = 0; i < pairs;) {
        x[i] = 2 * uniform(random) - 1;
        y[i] = 2 * uniform(random) - 1;
        square[i] = x[i] * x[i] + y[i] * y[i];
        i += (square[i] < 1) & (square[i] != 0);
    }

    for (size_t i = 0; i < pairs; i++) {
        const double scale = polar_scale(square[i]);
        values[2 * i] += deviation * (x[i] * scale);
        values[2 * i + 1] += deviation * (y[i] * scale);
    }
}

void random_add_normals(retecs_random *random, double deviation, double *values, size_t count) {
    size_t done = 0;
    if (count && random->has_spare) {
        values[0] += deviation * retecs_random_normal(random);
        done = 1;
    }

    retecs_random local = *random; /* a copy can stay in registers */
    while (count - done >= 2) {
        const size_t pairs = MIN((count - done) / 2, PAIRS_AT_ONCE);
        add_normal_pairs(&local, deviation, values + done, pairs);
        done += 2 * pairs;
    }
    *random = local;

    if (done < count)
        values[done] += deviation * retecs_random_normal(random);
}

void random_shuffle(retecs_random *random, uint32_t *items, size_t count) {
    for (; count > 1; count--) {
        const uint32_t other = random_below(random, count);
        const uint32_t item = items[other];
        items[other] = items[count - 1];
        items[count - 1] = item;
    }
}
