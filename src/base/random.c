#include "base/random.h"

#include <math.h>

retecs_random random_stream(uint64_t seed, uint64_t cycle, random_purpose purpose) {
    const uint64_t key = random_mix(random_mix(seed + 0x9E3779B97F4A7C15U) + cycle);
    return (retecs_random){.state = random_mix(key + (uint64_t)purpose)};
}

static inline double uniform(retecs_random *random) {
    return (double)(int64_t)(random_bits(random) >> 11) * 0x1p-53;
}

double retecs_random_uniform(retecs_random *random) {
    return uniform(random);
}

/* Marsaglia's polar method. */
double retecs_random_normal(retecs_random *random) {
    random->has_spare = !random->has_spare;
    if (!random->has_spare)
        return random->spare;
    double x;
    double y;
    double square;
    do {
        x = 2 * uniform(random) - 1;
        y = 2 * uniform(random) - 1;
        square = x * x + y * y;
    } while (square >= 1 || square == 0);
    const double scale = sqrt(-2 * log(square) / square);
    random->spare = y * scale;
    return x * scale;
}

/* The points are drawn first and without a branch, since no processor can predict which are
 * rejected. */
void random_add_normals(retecs_random *random, double deviation, double *values, size_t count) {
    enum { PAIRS = 64 };
    for (; count && random->has_spare; count--)
        *values++ += deviation * retecs_random_normal(random);
    retecs_random local = *random;
    while (count >= 2) {
        const size_t pairs = count / 2 < PAIRS ? count / 2 : PAIRS;
        double x[PAIRS] = {0};
        double y[PAIRS] = {0};
        double square[PAIRS] = {0};
        for (size_t i = 0; i < pairs;) {
            x[i] = 2 * uniform(&local) - 1;
            y[i] = 2 * uniform(&local) - 1;
            square[i] = x[i] * x[i] + y[i] * y[i];
            i += (square[i] < 1) & (square[i] != 0);
        }
        for (size_t i = 0; i < pairs; i++, count -= 2) {
            const double scale = sqrt(-2 * log(square[i]) / square[i]);
            *values++ += deviation * (x[i] * scale);
            *values++ += deviation * (y[i] * scale);
        }
    }
    *random = local;
    if (count)
        *values += deviation * retecs_random_normal(random);
}

void random_shuffle(retecs_random *random, uint32_t *items, size_t count) {
    for (; count > 1; count--) {
        const uint32_t other = random_below(random, count);
        const uint32_t item = items[other];
        items[other] = items[count - 1];
        items[count - 1] = item;
    }
}
