/* Finds the rows that a knapsack can do without.
 *
 * A row's rivals are those that are no longer and of no lower priority. If they cannot all fit
 * beside it, a selection that takes the row leaves a rival out, and could take that one instead. */
#ifndef RETECS_ENGINE_SCHEDULE_DOMINANCE_H
#define RETECS_ENGINE_SCHEDULE_DOMINANCE_H

#include <retecs/record.h>

#include "base/sort.h"

typedef struct dominance dominance;

/* Prepares for a record whose rows have their order. NULL if out of memory. */
dominance *dominance_new(const retecs_record *record, sort_item *scratch);
void dominance_free(dominance *self);
/* Marks the rows that a knapsack of this capacity can do without, and those that have a rank
 * already. The marks are by row, and valid until the next call. */
const uint8_t *dominance_mark(dominance *self, const retecs_record *record, double capacity);

#endif
