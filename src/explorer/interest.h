/* Which of a cycle's rows a folded list keeps in sight. Each function gives a number for each row of a list, 0 for the
 * dull ones; the caller frees them. NULL if out of memory. */
#ifndef RETECS_EXPLORER_INTEREST_H
#define RETECS_EXPLORER_INTEREST_H

#include "explorer/model.h"

/* For the table's rows: found and missed failures by turns, each from the top. With `new_rewards`, which has one for
 * each of the record's rows, those that it changes come first. */
double *interest_in_failures(const explorer_model *model, const double *new_rewards);
/* Failures that only one of the two runs found, then the others; both by how far they moved. */
double *interest_in_moves(const explorer_model *model, const uint32_t *rows, size_t count, const track *run,
                          const track *against);

#endif
