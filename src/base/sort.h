/* Sorting: indices by a number, which runs for every cycle and where qsort would take most of the
 * time, and anything by a comparison that needs a context. */
#ifndef RETECS_BASE_SORT_H
#define RETECS_BASE_SORT_H

#include "base/base.h"

typedef struct {
    uint64_t words[2];
} sort_item;

typedef enum { ASCENDING, DESCENDING } sort_direction;

/* Reorders `indices` by values[index]; equal ones keep their order. `scratch` holds 2 * count
 * items. */
void sort_indices(uint32_t *indices, size_t count, const double *values, sort_direction direction,
                  sort_item *scratch);
/* The indices below `count` in that order, for the caller to free; NULL if out of memory. */
uint32_t *sorted_indices(const double *values, size_t count, sort_direction direction);

typedef int sort_comparison(const void *a, const void *b, void *context);
/* qsort with a context. Systems differ in the order of equal items, so `compare` should leave none
 * equal. */
void sort_with_context(void *items, size_t count, size_t size, sort_comparison *compare,
                       void *context);

#endif
