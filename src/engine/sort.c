#include "engine/sort.h"

#include <stdlib.h>
#include <string.h>

/* An integer that orders as the double does. */
static uint64_t key_of(double value) {
    value += 0.0; /* -0 equals 0 */
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits >> 63 ? ~bits : bits | UINT64_C(1) << 63;
}

/* Written without branches on the keys, which no processor could predict. */
static void merge(const sort_item *left, const sort_item *middle, const sort_item *end, sort_item *out) {
    const sort_item *right = middle;
    while (left < middle && right < end) {
        const bool from_right = right->key < left->key;
        *out++ = *(from_right ? right : left);
        right += from_right;
        left += !from_right;
    }
    while (left < middle) *out++ = *left++;
    while (right < end) *out++ = *right++;
}

void sort_indices(uint32_t *indices, size_t count, const double *values, sort_direction direction, sort_item *scratch) {
    sort_item *from = scratch, *to = scratch + count;
    const uint64_t flip = direction == DESCENDING ? UINT64_MAX : 0;
    for (size_t i = 0; i < count; i++) from[i] = (sort_item){key_of(values[indices[i]]) ^ flip, indices[i]};
    for (size_t width = 1; width < count; width *= 2) {
        for (size_t i = 0; i < count; i += 2 * width)
            merge(from + i, from + MIN(i + width, count), from + MIN(i + 2 * width, count), to + i);
        sort_item *const merged = to;
        to = from;
        from = merged;
    }
    for (size_t i = 0; i < count; i++) indices[i] = from[i].index;
}

uint32_t *sorted_indices(const double *values, size_t count, sort_direction direction) {
    uint32_t *indices = allocate(count, sizeof *indices, NULL);
    sort_item *scratch = allocate(2 * count, sizeof *scratch, NULL);
    if (indices && scratch) {
        for (uint32_t i = 0; i < count; i++) indices[i] = i;
        sort_indices(indices, count, values, direction, scratch);
    } else {
        free(indices);
        indices = NULL;
    }
    free(scratch);
    return indices;
}
