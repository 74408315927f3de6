/* Each value becomes an integer key. The key's high bits and the value's place in the input are
 * packed into one word, so all words differ and a plain merge sort is stable. Values that are too
 * close for the high bits to tell apart are put right afterwards.
 *
 * The inner loops choose with bit masks instead of branches, because no processor can predict which
 * of two keys is the smaller. */
#include "base/sort.h"

#include <stdlib.h>
#include <string.h>

#define SIGN_BIT (UINT64_C(1) << 63)

enum {
    MOST_FOR_NETWORK = 4,
    LEAST_FOR_RADIX = 600,
    DIGITS = 3,
    DIGIT_BITS = 11,
    DIGIT_VALUES = 1 << DIGIT_BITS,
    BITS_BELOW_DIGITS = 64 - DIGITS * DIGIT_BITS
};

/* Returns all ones if the condition holds, and 0 if it does not. */
static inline uint64_t mask_if(bool condition) {
    return -(uint64_t)condition;
}

/* Returns `a` if the mask is all ones, and `b` if it is 0. */
static inline uint64_t select_word(uint64_t mask, uint64_t a, uint64_t b) {
    return b ^ ((a ^ b) & mask);
}

/* Returns an integer that orders as the double does: a negative number has all its bits flipped,
 * and any other only its sign. */
static uint64_t key_of(double value) {
    value += 0.0; /* turns -0 into 0 */
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits ^ (mask_if(bits & SIGN_BIT) | SIGN_BIT);
}

/* Swaps the two words if they are out of order. */
static inline void order_pair(uint64_t *a, uint64_t *b) {
    const uint64_t difference = (*a ^ *b) & mask_if(*b < *a);
    *a ^= difference;
    *b ^= difference;
}

/* Sorts one to four words in place, with a sorting network. */
static inline void sort_few(uint64_t *words, size_t count) {
    uint64_t a = words[0];
    uint64_t b = count > 1 ? words[1] : UINT64_MAX;
    uint64_t c = count > 2 ? words[2] : UINT64_MAX;
    uint64_t d = count > 3 ? words[3] : UINT64_MAX;

    order_pair(&a, &b);
    order_pair(&c, &d);
    order_pair(&a, &c);
    order_pair(&b, &d);
    order_pair(&b, &c);

    words[0] = a;
    if (count > 1)
        words[1] = b;
    if (count > 2)
        words[2] = c;
    if (count > 3)
        words[3] = d;
}

/* Merges the two sorted halves of `from`, working from both ends at once. */
static void merge_halves(const uint64_t *from, size_t count, uint64_t *to) {
    const size_t half = count / 2;
    const uint64_t *left = from;
    const uint64_t *right = from + half;
    const uint64_t *left_end = right;
    const uint64_t *right_end = from + count;

    for (size_t step = 0; step < half; step++) {
        const uint64_t left_first = *left;
        const uint64_t right_first = *right;
        const uint64_t left_last = left_end[-1];
        const uint64_t right_last = right_end[-1];
        /* Each mask is -1 (all ones) or 0. So it both selects a word and moves the half that the
         * word came from. Making these with mask_if gives slower code. */
        const ptrdiff_t left_is_least = -(ptrdiff_t)(left_first < right_first);
        const ptrdiff_t left_is_greatest = -(ptrdiff_t)(right_last < left_last);

        to[step] = select_word((uint64_t)left_is_least, left_first, right_first);
        left -= left_is_least;
        right += 1 + left_is_least;

        to[count - 1 - step] = select_word((uint64_t)left_is_greatest, left_last, right_last);
        left_end += left_is_greatest;
        right_end -= 1 + left_is_greatest;
    }
    if (count % 2)
        to[half] = left < left_end ? *left : *right;
}

/* Sorts the words into `to`. Both arrays must hold the words at first. */
// NOLINTNEXTLINE(misc-no-recursion): log2(count) deep
static void merge_sort(uint64_t *from, uint64_t *to, size_t count) {
    if (count <= MOST_FOR_NETWORK) {
        sort_few(to, count);
        return;
    }
    const size_t half = count / 2;
    merge_sort(to, from, half);
    merge_sort(to + half, from + half, count - half);
    merge_halves(from, count, to);
}

static size_t digit_of(uint64_t word, int digit) {
    return (word >> (BITS_BELOW_DIGITS + digit * DIGIT_BITS)) & (DIGIT_VALUES - 1);
}

/* Turns the number of words with each value of a digit into the place where the first goes. */
static inline void counts_to_places(uint32_t counts[DIGIT_VALUES]) {
    uint32_t place = 0;
    for (size_t value = 0; value < DIGIT_VALUES; value++) {
        const uint32_t count = counts[value];
        counts[value] = place;
        place += count;
    }
}

static inline void distribute(const uint64_t *from, uint64_t *to, size_t count, int digit,
                              uint32_t next_place[DIGIT_VALUES]) {
    for (size_t i = 0; i < count; i++) {
        const uint32_t place = next_place[digit_of(from[i], digit)]++;
        to[place] = from[i];
    }
}

/* Sorts the words into `to` by their top bits. For many words this is faster than merging. */
static void radix_sort(uint64_t *from, uint64_t *to, size_t count) {
    uint32_t buckets[DIGITS][DIGIT_VALUES] = {0};
    for (size_t i = 0; i < count; i++) {
        buckets[0][digit_of(from[i], 0)]++;
        buckets[1][digit_of(from[i], 1)]++;
        buckets[2][digit_of(from[i], 2)]++;
    }
    for (int digit = 0; digit < DIGITS; digit++)
        counts_to_places(buckets[digit]);

    distribute(from, to, count, 0, buckets[0]);
    distribute(to, from, count, 1, buckets[1]);
    distribute(from, to, count, 2, buckets[2]);
}

typedef struct {
    uint64_t *words;
    uint64_t *spare;      /* as many again, to sort from */
    const uint64_t *keys; /* by place in the input, with all their bits */
    size_t count;
    uint64_t place_mask; /* the low bits of a word, which hold its place in the input */
} packed_words;

static inline uint64_t full_key(const packed_words *packed, size_t index) {
    return packed->keys[packed->words[index] & packed->place_mask];
}

static inline uint64_t high_bits(const packed_words *packed, size_t index) {
    return packed->words[index] & ~packed->place_mask;
}

/* Takes the neighbouring words that have the same high bits as the one at `index`, and sorts them
 * by the low bits of their keys. Returns the index after the last of them. The words before `start`
 * may have lost their high bits to an earlier call, so they are not looked at. */
static size_t sort_close_words(const packed_words *packed, size_t start, size_t index) {
    const uint64_t shared = high_bits(packed, index);
    size_t first = index;
    while (first > start && high_bits(packed, first - 1) == shared)
        first--;

    size_t end = first;
    for (; end < packed->count && high_bits(packed, end) == shared; end++) {
        const uint64_t low_bits = full_key(packed, end) & packed->place_mask;
        const uint64_t place = packed->words[end] & packed->place_mask;
        packed->words[end] = (low_bits << 32) | place;
        packed->spare[end] = packed->words[end];
    }
    merge_sort(packed->spare + first, packed->words + first, end - first);
    return end;
}

static void correct_close_words(packed_words packed) {
    size_t corrected = 0;
    for (size_t i = 1; i < packed.count; i++) {
        if (full_key(&packed, i) >= full_key(&packed, i - 1))
            continue;
        corrected = sort_close_words(&packed, corrected, i);
        i = corrected;
    }
}

void sort_indices(uint32_t *indices, size_t count, const double *values, sort_direction direction,
                  sort_item *scratch) {
    if (count < 2)
        return;
    uint64_t *const words = (uint64_t *)scratch;
    uint64_t *const spare = words + count;
    uint64_t *const keys = spare + count;
    uint64_t *const given_indices = keys + count;

    const bool by_radix = count >= LEAST_FOR_RADIX;
    const int key_bits = by_radix ? DIGITS * DIGIT_BITS : __builtin_clzll(count - 1);
    const uint64_t place_mask = UINT64_MAX >> key_bits;
    const uint64_t flip = mask_if(direction == DESCENDING);
    for (size_t i = 0; i < count; i++) {
        given_indices[i] = indices[i];
        keys[i] = key_of(values[indices[i]]) ^ flip;
        const uint64_t word = (keys[i] & ~place_mask) | i;
        words[i] = word;
        spare[i] = word;
    }

    if (by_radix) {
        radix_sort(spare, words, count);
    } else {
        merge_sort(spare, words, count);
    }
    correct_close_words((packed_words){
        .words = words, .spare = spare, .keys = keys, .count = count, .place_mask = place_mask});

    for (size_t i = 0; i < count; i++)
        indices[i] = (uint32_t)given_indices[words[i] & place_mask];
}

uint32_t *sorted_indices(const double *values, size_t count, sort_direction direction) {
    uint32_t *const indices = allocate(count, sizeof *indices, NULL);
    sort_item *const scratch = allocate(2 * count, sizeof *scratch, NULL);
    if (!indices || !scratch) {
        free(indices);
        free(scratch);
        return NULL;
    }

    for (uint32_t i = 0; i < count; i++)
        indices[i] = i;
    sort_indices(indices, count, values, direction, scratch);
    free(scratch);
    return indices;
}

/* The context reaches the comparison through this variable. qsort_r could pass it, but systems
 * disagree on its arguments. */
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
