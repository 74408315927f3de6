/* A stable sort of indices by a number. It runs for every cycle, where qsort would take most of the time. */
#ifndef RETECS_BASE_SORT_H
#define RETECS_BASE_SORT_H

#include "base/base.h"

typedef struct {
    uint64_t words[2];
} sort_item;

typedef enum { ASCENDING, DESCENDING } sort_direction;

/* Reorders `indices` by values[index]; equal ones keep their order. `scratch` holds 2 * count items. */
void sort_indices(uint32_t *indices, size_t count, const double *values, sort_direction direction, sort_item *scratch);
/* The indices below `count` in that order, for the caller to free; NULL if out of memory. */
uint32_t *sorted_indices(const double *values, size_t count, sort_direction direction);

#endif
