/* The schedule of greatest total priority: exact up to 20 candidates, within 0.1% of the best
 * beyond, unless more than 8 workers make the search too long. */
#ifndef RETECS_ENGINE_SCHEDULE_KNAPSACK_H
#define RETECS_ENGINE_SCHEDULE_KNAPSACK_H

#include <retecs/record.h>

#include "base/sort.h"
#include "engine/schedule/timetable.h"

/* False if out of memory. */
bool knapsack_schedule(timetable *table);

typedef struct dominance dominance;

/* NULL if out of memory. */
dominance *dominance_new(const retecs_record *record, sort_item *scratch);
void dominance_free(dominance *self);
/* Marks such rows among those without a rank. The marks, by row, are valid until the next call. */
const uint8_t *dominance_mark(dominance *self, const retecs_record *record, double capacity);

#endif
