/* The tests of all cycles as a list, and finding one by name. */
#ifndef RETECS_EXPLORER_SEARCH_H
#define RETECS_EXPLORER_SEARCH_H

#include "explorer/model.h"

enum { TESTS_BY_FAILURES, TESTS_BY_NAME, TESTS_BY_APPEARANCE, TEST_ORDER_COUNT };

const char *test_order_name_at(size_t index);

typedef struct {
    uint32_t *tests; /* the caller frees it; NULL if memory ran out */
    size_t count;
    size_t selected; /* the selected test's place; NO_ROW if it is not in the list */
} test_list;

/* Lists the tests of which some row has passed the filter `wanted`, in the position's order. */
test_list list_tests(const explorer_model *model, size_t wanted);

/* Where the list is by failures and the user has picked no test, selects the one that heads it. */
void select_worst_unless_picked(explorer_model *model);

typedef enum { AMONG_ROWS_FIRST, AMONG_ALL_TESTS } search_scope;

/* Selects a test whose name holds the search text, or says why not. It starts at the selected test,
 * or with `from_next` at the next one in that direction. */
void search_select(explorer_model *model, search_scope scope, int direction, bool from_next);

#endif
