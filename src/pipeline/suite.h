/* What a list may say about its suite: tests that need others, setups that tests share, and an order to keep. */
#ifndef RETECS_PIPELINE_SUITE_H
#define RETECS_PIPELINE_SUITE_H

#include "engine/history.h"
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

#endif
