#include "explorer/search.h"

#include <stdlib.h>
#include <string.h>

#include "base/abridge.h"
#include "base/sort.h"
#include "base/strings.h"

static const char *const order_names[TEST_ORDER_COUNT] = {"failures", "name", "appearance"};

DEFINE_NAME_LIST(test_order_name_at, order_names, )

static int compare_names(const void *a, const void *b, void *history) {
    return natural_compare(retecs_history_test_name(history, *(const uint32_t *)a),
                           retecs_history_test_name(history, *(const uint32_t *)b));
}

/* Lists all tests by their failures in the first `cycles` cycles, the most first. Ties stay in the
 * order of appearance. Returns NULL if memory ran out. */
static uint32_t *tests_by_failures(const explorer_model *model, size_t cycles) {
    const retecs_history *const history = model->history;
    double *failures = allocate(history->tests, sizeof *failures, NULL);
    if (!failures)
        return NULL;
    for (size_t row = 0; row < history->start[cycles]; row++) {
        if (explorer_run_fails(model->shown_run, row))
            failures[history->test[row]]++;
    }
    uint32_t *const tests = sorted_indices(failures, history->tests, DESCENDING);
    free(failures);
    return tests;
}

void select_worst_unless_picked(explorer_model *model) {
    const bool picked = model->test != NO_NAME && !model->test_is_incidental;
    if (picked || model->at.test_order != TESTS_BY_FAILURES)
        return;

    /* Cycles that are still being computed count, since the list will soon include them. */
    const size_t cycles = model->at.phase == PHASE_LEARN ? model_last_known(model)
                                                         : model_so_far(model, PHASE_EXECUTE);
    uint32_t *const tests = tests_by_failures(model, cycles);
    if (tests)
        model_select_test(model, tests[0]);
    model->test_is_incidental = true;
    free(tests);
}

test_list list_tests(const explorer_model *model, size_t wanted) {
    const retecs_history *const history = model->history;
    /* With no failures counted, the tests come in the order of their appearance. */
    const size_t cycles =
        model->at.test_order == TESTS_BY_FAILURES ? model_horizon(model, PHASE_EXECUTE) : 0;
    test_list list = {.tests = tests_by_failures(model, cycles), .selected = NO_ROW};
    if (!list.tests)
        return list;
    if (model->at.test_order == TESTS_BY_NAME) {
        sort_with_context(list.tests, history->tests, sizeof *list.tests, compare_names,
                          (void *)history);
    }

    for (size_t i = 0; i < history->tests; i++) {
        const uint32_t test = list.tests[i];
        if (wanted != FILTER_ALL && !filters_include(model->shown_run->test_filters[test], wanted))
            continue;
        if (test == model_selected_test(model))
            list.selected = list.count;
        list.tests[list.count++] = test;
    }
    return list;
}

/* The way that a search goes through a list: once around, from the selection. */
typedef struct {
    size_t start; /* the selected place; NO_ROW stands for the top */
    size_t count;
    int direction;
    bool from_next; /* the start is looked at last, rather than first */
} search_route;

/* The place that is looked at after `visited` others. */
static size_t place_on_route(const search_route *route, size_t visited) {
    const size_t start = route->start == NO_ROW ? 0 : route->start;
    const size_t distance = route->from_next ? visited + 1 : visited;
    const size_t forward = route->direction > 0 ? distance : route->count - distance;
    return (start + forward) % route->count;
}

static bool is_same_name(const char *name, const char *text) {
    return strcmp(name, text) == 0;
}

static size_t first_matching_row(const explorer_model *model, const search_route *route,
                                 bool (*matches)(const char *name, const char *text)) {
    for (size_t visited = 0; visited < route->count; visited++) {
        const size_t row = model->listed_rows[place_on_route(route, visited)];
        if (matches(model_row_name(model, row), model->search))
            return row;
    }
    return NO_ROW;
}

/* A new search prefers a whole name, so that "boot" does not stop at "boot_cold". */
static size_t find_row(const explorer_model *model, int direction, bool from_next) {
    const search_route route = {.start = model_selected_place(model),
                                .count = model->listed_count,
                                .direction = direction,
                                .from_next = from_next};
    if (!from_next) {
        const size_t row = first_matching_row(model, &route, is_same_name);
        if (row != NO_ROW)
            return row;
    }
    return first_matching_row(model, &route, contains_ignoring_case);
}

static uint32_t first_matching_test(const explorer_model *model, const uint32_t *tests,
                                    const search_route *route) {
    for (size_t visited = 0; visited < route->count; visited++) {
        const uint32_t test = tests[place_on_route(route, visited)];
        if (contains_ignoring_case(retecs_history_test_name(model->history, test), model->search))
            return test;
    }
    return NO_NAME;
}

/* Searches the tests of all cycles as find_row searches the table. */
static uint32_t find_test(const explorer_model *model, int direction, bool from_next) {
    if (!from_next) {
        const uint32_t test = model_find_test(model, model->search);
        if (test != NO_NAME)
            return test;
    }
    const test_list list = list_tests(model, FILTER_ALL);
    const search_route route = {.start = list.selected,
                                .count = list.count,
                                .direction = direction,
                                .from_next = from_next};
    const uint32_t test = first_matching_test(model, list.tests, &route);
    free(list.tests);
    return test;
}

void search_select(explorer_model *model, search_scope scope, int direction, bool from_next) {
    if (scope == AMONG_ROWS_FIRST) {
        const size_t row = find_row(model, direction, from_next);
        if (row != NO_ROW) {
            model_select_row(model, row);
            return;
        }
    }

    const uint32_t test = find_test(model, direction, from_next);
    if (test == NO_NAME) {
        model_warn(model, "No test matches '%s'.", model->search);
        return;
    }
    model_select_test(model, test);
    if (scope == AMONG_ROWS_FIRST) {
        const char *const why = model->row == NO_ROW ? "not in this cycle" : "hidden by the filter";
        model_tell(model, "%s is %s.", name_in_sentence(&model->history->names, test).text, why);
    }
}
