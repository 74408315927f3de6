/* What a list may say about its suite: tests that need others, setups that tests share, and an
 * order to keep. */
#ifndef RETECS_PIPELINE_SUITE_H
#define RETECS_PIPELINE_SUITE_H

#include "engine/history.h"
#include "engine/run.h"
#include "io/store/json.h"

/* For each row, some numbers: those from first[row] up to first[row + 1]. */
typedef struct {
    size_t *first;
    uint32_t *items;
    size_t capacity;
} row_lists;

typedef enum { ORDER_FREE, ORDER_GROUPS, ORDER_LISTED } suite_order;

typedef struct {
    row_lists needs;  /* earlier rows */
    row_lists setups; /* places in `setup_times` */
    uint32_t *group;  /* by row, and below the number of rows. A group stays on one worker */
    double *setup_times;
    size_t setup_count;
    suite_order order;
} test_suite;

bool is_suite(const cJSON *document);
/* Adds its tests to the empty history, with negative durations where none is given. */
test_suite *suite_read(const cJSON *document, retecs_history *tests, retecs_error *error);
void suite_free(test_suite *self);

typedef struct packing packing;

/* `suite` may be NULL, for tests that stand alone. The run's cycle has been planned, and with a
 * suite is emptied. */
packing *packing_new(retecs_run *run, const test_suite *suite, retecs_error *error);
void packing_free(packing *self);
/* Whether the row, with all that it needs, takes longer than the whole budget. */
bool packing_too_long(const packing *self, uint32_t row);
/* Takes a row and what it needs: if they fit; or whether they do or not; or on top of the budget.
 */
typedef enum { IF_IT_FITS, IN_ANY_CASE, ON_TOP } taking;
void packing_take(packing *self, uint32_t row, taking how);
/* Puts what has been taken in the order that the suite needs. Rows marked in `first` lead, as far
 * as that allows. */
bool packing_finish(packing *self, const uint8_t *first, retecs_error *error);
/* The time of the setups that every test needs but that exceed the budget, and so come on top of
 * it. */
double packing_overhead(const packing *self);
/* Whether the row was taken for another's sake. */
bool packing_was_needed(const packing *self, uint32_t row);

#endif
