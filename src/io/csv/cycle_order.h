/* The order of a history's cycles: ascending numbers or dates, or labels as they first appear. */
#ifndef RETECS_IO_CSV_CYCLE_ORDER_H
#define RETECS_IO_CSV_CYCLE_ORDER_H

#include "base/names.h"
#include "io/csv/dataset.h"

/* Orders the cycles: fills `cycle_of` with each label's cycle index, and settles chosen->cycles_as.
 * Labels that spell the same number or time share a cycle. `lines` has each label's first line, and
 * `*error_line` gets the line of a label that is at fault. */
bool cycles_order(const name_table *labels, const size_t *lines, read_options *chosen,
                  uint32_t *cycle_of, size_t *error_line, retecs_error *error);
/* Whether the cycles are read as labels that differ only in their numbers, and these numbers do not
 * rise in the order of `cycle_of`. */
bool labels_are_misnumbered(const name_table *labels, const read_options *chosen,
                            const uint32_t *cycle_of);

#endif
