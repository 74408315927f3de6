/* Each value's key is packed with its place into one word, so all words differ and a plain merge
 * sort is stable. Values too close for the shortened key are put right afterwards. */
#include "base/sort.h"

#include <stdlib.h>
#include <string.h>

/* An integer that orders as the double does. */
static uint64_t key_of(double value) {
    value += 0.0; /* -0 equals 0 */
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits ^ (-(bits >> 63) | UINT64_C(1) << 63);
}

static inline void order_pair(uint64_t *a, uint64_t *b) {
    const uint64_t swap = (*a ^ *b) & -(uint64_t)(*b < *a);
    *a ^= swap;
    *b ^= swap;
}

/* Merges the two halves from both ends at once, without branches on the keys, which no processor
 * could predict. */
static void merge_halves(const uint64_t *from, size_t count, uint64_t *to) {
    const size_t half = count / 2;
    const uint64_t *left = from;
    const uint64_t *right = from + half;
    const uint64_t *left_end = right;
    const uint64_t *right_end = from + count;
    for (size_t step = 0; step < half; step++) {
        const uint64_t a = *left;
        const uint64_t b = *right;
        const uint64_t c = left_end[-1];
        const uint64_t d = right_end[-1];
        const ptrdiff_t left_first = -(ptrdiff_t)(a < b);
        const ptrdiff_t left_last = -(ptrdiff_t)(d < c); /* all ones, or 0 */
        to[step] = b ^ ((a ^ b) & (uint64_t)left_first);
        left -= left_first;
        right += 1 + left_first;
        to[count - 1 - step] = d ^ ((c ^ d) & (uint64_t)left_last);
        left_end += left_last;
        right_end -= 1 + left_last;
    }
    if (count % 2)
        to[half] = left < left_end ? *left : *right;
}

/* Sorts into `to`. Both arrays hold the words at first. */
// NOLINTNEXTLINE(misc-no-recursion): log2(count) deep
static void sort_words(uint64_t *from, uint64_t *to, size_t count) {
    if (count > 4) {
        sort_words(to, from, count / 2);
        sort_words(to + count / 2, from + count / 2, count - count / 2);
        merge_halves(from, count, to);
        return;
    }
    uint64_t a = to[0];
    uint64_t b = count > 1 ? to[1] : UINT64_MAX;
    uint64_t c = count > 2 ? to[2] : UINT64_MAX;
    uint64_t d = count > 3 ? to[3] : UINT64_MAX;
    order_pair(&a, &b);
    order_pair(&c, &d);
    order_pair(&a, &c);
    order_pair(&b, &d);
    order_pair(&b, &c);
    to[0] = a;
    if (count > 1)
        to[1] = b;
    if (count > 2)
        to[2] = c;
    if (count > 3)
        to[3] = d;
}

enum {
    LEAST_FOR_DIGITS = 600,
    DIGITS = 3,
    DIGIT_BITS = 11,
    BELOW_DIGITS = 64 - DIGITS * DIGIT_BITS
};

static size_t digit_of(uint64_t word, int digit) {
    return word >> (BELOW_DIGITS + digit * DIGIT_BITS) & ((1U << DIGIT_BITS) - 1);
}

/* For many words a radix sort is faster. It goes by their top bits, and sorts into `to`. */
static void sort_by_digits(uint64_t *from, uint64_t *to, size_t count) {
    uint32_t next[DIGITS][1 << DIGIT_BITS] = {0};
    for (size_t i = 0; i < count; i++) {
        next[0][digit_of(from[i], 0)]++;
        next[1][digit_of(from[i], 1)]++;
        next[2][digit_of(from[i], 2)]++;
    }
    for (int digit = 0; digit < DIGITS; digit++) {
        for (uint32_t value = 0, before = 0; value < 1 << DIGIT_BITS; value++) {
            const uint32_t with_value = next[digit][value];
            next[digit][value] = before;
            before += with_value;
        }
    }
    for (size_t i = 0; i < count; i++)
        to[next[0][digit_of(from[i], 0)]++] = from[i];
    for (size_t i = 0; i < count; i++)
        from[next[1][digit_of(to[i], 1)]++] = to[i];
    for (size_t i = 0; i < count; i++)
        to[next[2][digit_of(from[i], 2)]++] = from[i];
}

void sort_indices(uint32_t *indices, size_t count, const double *values, sort_direction direction,
                  sort_item *scratch) {
    if (count < 2)
        return;
    uint64_t *const words = (uint64_t *)scratch;
    uint64_t *const spare = words + count;
    uint64_t *const keys = spare + count;
    uint64_t *const given = keys + count;
    const uint64_t flip = direction == DESCENDING ? UINT64_MAX : 0;
    const bool by_digits = count >= LEAST_FOR_DIGITS;
    const uint64_t places =
        UINT64_MAX >> (by_digits ? 64 - BELOW_DIGITS : __builtin_clzll(count - 1));
    for (size_t i = 0; i < count; i++) {
        given[i] = indices[i];
        keys[i] = key_of(values[indices[i]]) ^ flip;
        words[i] = spare[i] = (keys[i] & ~places) | i;
    }
    (by_digits ? sort_by_digits : sort_words)(spare, words, count);
    for (size_t next = 1; next < count; next++) {
        if (keys[words[next] & places] >= keys[words[next - 1] & places])
            continue;
        const uint64_t shared = words[next] | places;
        size_t first = next;
        while (first > 0 && (words[first - 1] | places) == shared)
            first--;
        for (next = first; next < count && (words[next] | places) == shared; next++) {
            words[next] = spare[next] =
                (keys[words[next] & places] & places) << 32 | (words[next] & places);
        }
        sort_words(spare + first, words + first, next - first);
    }
    for (size_t i = 0; i < count; i++)
        indices[i] = (uint32_t)given[words[i] & places];
}

uint32_t *sorted_indices(const double *values, size_t count, sort_direction direction) {
    uint32_t *indices = allocate(count, sizeof *indices, NULL);
    sort_item *scratch = allocate(2 * count, sizeof *scratch, NULL);
    if (indices && scratch) {
        for (uint32_t i = 0; i < count; i++)
            indices[i] = i;
        sort_indices(indices, count, values, direction, scratch);
    } else {
        free(indices);
        indices = NULL;
    }
    free(scratch);
    return indices;
}

/* qsort_r would do, but systems disagree on its arguments. */
static _Thread_local struct {
    sort_comparison *compare;
    void *context;
} sorting;

static int compare_in_context(const void *a, const void *b) {
    return sorting.compare(a, b, sorting.context);
}

void sort_with_context(void *items, size_t count, size_t size, sort_comparison *compare,
                       void *context) {
    sorting.compare = compare;
    sorting.context = context;
    qsort(items, count, size, compare_in_context);
}
