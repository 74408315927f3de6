/* The ranker's two approximations. Its results depend on their rounding, so a change to either
 * changes every run. */
#ifndef RETECS_AGENTS_RANKER_MATH_H
#define RETECS_AGENTS_RANKER_MATH_H

#include <stdint.h>
#include <string.h>

/* Approximates ln x to within 0.006, and rises with x, which is all that a feature needs. It is x's
 * binary exponent, plus a parabola over its fraction. */
static inline float rough_log(float x) {
    const int32_t fraction_mask = 0x7FFFFF;
    const int32_t bits_of_one = 0x3F800000;
    const float per_bit = 0x1p-23F; /* the worth of the fraction's lowest bit */
    const float bulge = 0.346F;
    const float ln_2 = 0.69314718F;

    int32_t bits;
    memcpy(&bits, &x, sizeof bits);
    const float fraction = (float)(bits & fraction_mask) * per_bit;
    const float exponent_and_fraction = (float)(bits - bits_of_one) * per_bit;
    const float log2_x = exponent_and_fraction + bulge * fraction * (1 - fraction);
    return log2_x * ln_2;
}

/* What fading_sum needs for one decay and scale. */
typedef struct {
    float of_byte[256]; /* the sum for each pattern of eight results */
    float byte_decay;   /* decay^8 */
} fading_table;

static inline void fading_table_init(fading_table *table, float decay, float scale) {
    table->byte_decay = 1;
    for (int bit = 0; bit < 8; bit++)
        table->byte_decay *= decay;

    table->of_byte[0] = 0;
    for (size_t byte = 1; byte < 256; byte++) {
        const float newest = (float)(byte % 2) * scale;
        const float older = table->of_byte[byte / 2];
        table->of_byte[byte] = newest + decay * older;
    }
}

/* The sum of scale * decay^age over the failures in `results`, whose lowest bit has age 0. It is
 * added up in single precision, eight results at a time, oldest first. */
static inline float fading_sum(const fading_table *table, uint64_t results) {
    if (!results)
        return 0;
    const int oldest_failure = 63 - __builtin_clzll(results);
    float sum = 0;
    for (int age = oldest_failure / 8 * 8; age >= 0; age -= 8) {
        const uint8_t byte = (uint8_t)(results >> age);
        sum = sum * table->byte_decay + table->of_byte[byte];
    }
    return sum;
}

#endif
