/* Fitting a suite into the budget, where taking a test takes what it needs and pays for the setups that it shares. */
#ifndef RETECS_PIPELINE_PACKING_H
#define RETECS_PIPELINE_PACKING_H

#include "engine/run.h"
#include "pipeline/suite.h"

typedef struct packing packing;

/* `suite` may be NULL, for tests that stand alone. The run's cycle has been planned, and with a suite is emptied. */
packing *packing_new(retecs_run *run, const test_suite *suite, retecs_error *error);
void packing_free(packing *self);
/* Whether the row, with all that it needs, takes longer than the whole budget. */
bool packing_too_long(const packing *self, uint32_t row);
/* Takes a row and what it needs: if they fit; or whether they do or not; or on top of the budget. */
typedef enum { IF_IT_FITS, IN_ANY_CASE, ON_TOP } taking;
void packing_take(packing *self, uint32_t row, taking how);
/* Puts what has been taken in the order that the suite needs. Rows marked in `first` lead, as far as that allows. */
bool packing_finish(packing *self, const uint8_t *first, retecs_error *error);
/* The time of the setups that every test needs but that exceed the budget, and so come on top of it. */
double packing_overhead(const packing *self);
/* Whether the row was taken for another's sake. */
bool packing_was_needed(const packing *self, uint32_t row);

#endif
