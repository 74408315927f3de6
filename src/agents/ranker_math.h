/* The ranker's two approximations. Its results depend on their rounding, so a change to either
 * changes every run. */
#ifndef RETECS_AGENTS_RANKER_MATH_H
#define RETECS_AGENTS_RANKER_MATH_H

#include <stdint.h>
#include <string.h>

/* Within 0.006 of ln x and rising, which is all that a feature needs: x's binary exponent, plus a
 * parabola over its fraction. */
static inline float rough_log(float x) {
    const int32_t fraction_bits = 0x7FFFFF, bits_of_one = 0x3F800000;
    const float per_bit = 0x1p-23F, bulge = 0.346F, ln_2 = 0.69314718F;
    int32_t bits;
    memcpy(&bits, &x, sizeof bits);
    const float fraction = (float)(bits & fraction_bits) * per_bit;
    return ((float)(bits - bits_of_one) * per_bit + bulge * fraction * (1 - fraction)) * ln_2;
}

/* What fading_sum needs for one decay and scale. */
typedef struct {
    float of_byte[256]; /* the sum over eight results */
    float byte_decay;   /* decay^8 */
} fading_table;

static inline void fading_table_init(fading_table *table, float decay, float scale) {
    table->byte_decay = 1;
    for (int bit = 0; bit < 8; bit++)
        table->byte_decay *= decay;
    table->of_byte[0] = 0;
    for (size_t byte = 1; byte < 256; byte++)
        table->of_byte[byte] = (float)(byte % 2) * scale + decay * table->of_byte[byte / 2];
}

/* The sum of scale * decay^age over the failures in `results`, whose lowest bit has age 0. It is
 * added up in single precision, eight results at a time, oldest first. */
static inline float fading_sum(const fading_table *table, uint64_t results) {
    if (!results)
        return 0;
    float sum = 0;
    for (int age = (63 - __builtin_clzll(results)) / 8 * 8; age >= 0; age -= 8)
        sum = sum * table->byte_decay + table->of_byte[(uint8_t)(results >> age)];
    return sum;
}

#endif
