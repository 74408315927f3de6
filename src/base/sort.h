/* Two kinds of sorting. Indices are sorted by a number for every cycle, where qsort would take most
 * of the time. Anything else can be sorted by a comparison that needs a context. */
#ifndef RETECS_BASE_SORT_H
#define RETECS_BASE_SORT_H

#include "base/base.h"

/* A unit of scratch space for sort_indices. */
typedef struct {
    uint64_t words[2];
} sort_item;

typedef enum { ASCENDING, DESCENDING } sort_direction;

/* Reorders `indices` by values[index]. Those with equal values keep their order. `scratch` must
 * hold 2 * count items. */
void sort_indices(uint32_t *indices, size_t count, const double *values, sort_direction direction,
                  sort_item *scratch);
/* Returns the indices below `count`, as sort_indices orders them. The caller frees them. Returns
 * NULL if memory runs out. */
uint32_t *sorted_indices(const double *values, size_t count, sort_direction direction);

typedef int sort_comparison(const void *a, const void *b, void *context);
/* Sorts as qsort does, and passes `context` to the comparison. Systems differ in the order of equal
 * items, so `compare` should find no two equal. */
void sort_with_context(void *items, size_t count, size_t size, sort_comparison *compare,
                       void *context);

#endif
