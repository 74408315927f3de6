/* Fitting a suite into the budget. Taking a test also takes the tests that it needs, and pays for
 * the setups that it shares with others. */
#ifndef RETECS_PIPELINE_PACKING_H
#define RETECS_PIPELINE_PACKING_H

#include "engine/run.h"
#include "pipeline/suite.h"

typedef struct packing packing;

typedef enum {
    IF_IT_FITS,
    IN_ANY_CASE, /* whether it fits or not, but it counts against the budget */
    ON_TOP       /* on top of the budget, so that it crowds nothing out */
} taking;

/* Starts packing the run's cycle, which must have been planned. With a suite, this empties the
 * schedule. If `suite` is NULL, the tests stand alone, and the schedule is added to. */
packing *packing_new(retecs_run *run, const test_suite *suite, retecs_error *error);
void packing_free(packing *self);

/* Adds a row, and all that it needs, to the schedule. Without a suite, `how` is not looked at, and
 * the row is always added. */
void packing_take(packing *self, uint32_t row, taking how);
/* Puts what has been taken in the order that the suite needs. Rows marked in `first` lead, as far
 * as that order allows. */
bool packing_finish(packing *self, const uint8_t *first, retecs_error *error);

/* Tells whether the row, with all that it needs, takes longer than the whole budget. */
bool packing_too_long(const packing *self, uint32_t row);
/* Tells whether the row was taken because another one needs it. */
bool packing_was_needed(const packing *self, uint32_t row);
/* Returns the time of the setups that every test needs, if they exceed the budget and so come on
 * top of it. Otherwise it returns 0. */
double packing_overhead(const packing *self);

#endif
