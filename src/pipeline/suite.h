/* What a list may say about its suite: tests that need others, setups that tests share, and an
 * order to keep. */
#ifndef RETECS_PIPELINE_SUITE_H
#define RETECS_PIPELINE_SUITE_H

#include "engine/history.h"
#include "io/store/json.h"

/* The duration of a listed test that was not given one. */
#define NO_DURATION (-1.0)

/* A list of numbers for each row. A row's are the items from first[row] up to first[row + 1]. */
typedef struct {
    size_t *first;
    uint32_t *items;
    size_t capacity;
} row_lists;

typedef enum {
    ORDER_FREE,   /* a test only has to follow those that it needs */
    ORDER_GROUPS, /* each group runs in one stretch, in the list's order */
    ORDER_LISTED  /* all tests keep the list's order */
} suite_order;

typedef struct {
    row_lists needs;  /* the earlier rows that each row needs */
    row_lists setups; /* the setups that each row uses, as places in `setup_times` */
    /* Each row's group, which is a number below that of the rows. A group stays on one worker. */
    uint32_t *group;
    double *setup_times; /* in seconds */
    size_t setup_count;
    suite_order order;
} test_suite;

/* Tells whether the document, which may be NULL, has the format of a suite. */
bool is_suite(const cJSON *document);
/* Reads a suite, and adds its tests to the history, which must be empty. A test without a duration
 * gets NO_DURATION. */
test_suite *suite_read(const cJSON *document, retecs_history *tests, retecs_error *error);
void suite_free(test_suite *self);

#endif
