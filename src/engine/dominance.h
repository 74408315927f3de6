/* Rows that a knapsack can do without. If the rows that are no longer and of no lower priority than a row cannot all
 * fit beside it, a selection that takes it leaves one of them out, and could take that one instead. */
#ifndef RETECS_ENGINE_DOMINANCE_H
#define RETECS_ENGINE_DOMINANCE_H

#include <retecs/record.h>

#include "base/sort.h"

typedef struct dominance dominance;

/* NULL if out of memory. */
dominance *dominance_new(const retecs_record *record, sort_item *scratch);
void dominance_free(dominance *self);
/* Marks such rows among those without a rank. The marks, by row, are valid until the next call. */
const uint8_t *dominance_mark(dominance *self, const retecs_record *record, double capacity);

#endif
