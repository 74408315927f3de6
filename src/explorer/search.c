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

/* All tests, by their failures in the first `cycles`. NULL if out of memory. */
static uint32_t *tests_by_failures(const explorer_model *model, size_t cycles) {
    const retecs_history *const history = model->history;
    double *failures = allocate(history->tests, sizeof *failures, NULL);
    if (!failures)
        return NULL;
    for (size_t row = 0; row < history->start[cycles]; row++) {
        if (explorer_run_fails(model->current, row))
            failures[history->test[row]]++;
    }
    uint32_t *const tests = sorted_indices(failures, history->tests, DESCENDING);
    free(failures);
    return tests;
}

void select_worst_unless_picked(explorer_model *model) {
    if (model->at.test_order != TESTS_BY_FAILURES ||
        (model->test != NO_NAME && !model->test_is_incidental))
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
    const size_t cycles =
        model->at.test_order == TESTS_BY_FAILURES ? model_horizon(model, PHASE_EXECUTE) : 0;
    test_list list = {tests_by_failures(model, cycles), 0, NO_ROW};
    if (!list.tests)
        return list;
    if (model->at.test_order == TESTS_BY_NAME) {
        sort_with_context(list.tests, history->tests, sizeof *list.tests, compare_names,
                          (void *)history);
    }
    for (size_t i = 0; i < history->tests; i++) {
        if (wanted != FILTER_ALL && !(model->current->test_filters[list.tests[i]] >> wanted & 1))
            continue;
        if (list.tests[i] == model_selected_test(model))
            list.selected = list.count;
        list.tests[list.count++] = list.tests[i];
    }
    return list;
}

/* The place that lies `step` places from `start`, or from the top if that is NO_ROW; the ends meet.
 */
static size_t place_after(size_t start, size_t step, int direction, size_t count) {
    return ((start == NO_ROW ? 0 : start) + (direction > 0 ? step : count - step)) % count;
}

/* A whole name is preferred, so that "boot" does not stop at "boot_cold". */
static bool find_row(explorer_model *model, int direction, bool from_next) {
    const size_t count = model->shown_count;
    const size_t start = model_selected_place(model);
    for (int whole = !from_next; whole >= 0; whole--) {
        for (size_t step = from_next; step < count + from_next; step++) {
            const size_t row = model->shown[place_after(start, step, direction, count)];
            const char *const name = model_row_name(model, row);
            if (whole ? strcmp(name, model->search) != 0
                      : !contains_ignoring_case(name, model->search))
                continue;
            model_select_row(model, row);
            return true;
        }
    }
    return false;
}

static bool find_test(explorer_model *model, int direction, bool from_next) {
    const test_list list = list_tests(model, FILTER_ALL);
    uint32_t found = from_next
                         ? NO_NAME
                         : names_find(&model->history->names, model->search, strlen(model->search));
    if (found >= model->history->tests)
        found = NO_NAME;
    for (size_t step = from_next; found == NO_NAME && step < list.count + from_next && list.count;
         step++) {
        const uint32_t test = list.tests[place_after(list.selected, step, direction, list.count)];
        if (contains_ignoring_case(retecs_history_test_name(model->history, test), model->search))
            found = test;
    }
    free(list.tests);
    if (found != NO_NAME)
        model_select_test(model, found);
    return found != NO_NAME;
}

void search_select(explorer_model *model, search_scope scope, int direction, bool from_next) {
    if (scope == AMONG_ROWS_FIRST && find_row(model, direction, from_next))
        return;
    if (!find_test(model, direction, from_next)) {
        model_warn(model, "No test matches '%s'.", model->search);
    } else if (scope == AMONG_ROWS_FIRST) {
        model_tell(model, "%s is %s.", name_in_sentence(&model->history->names, model->test).text,
                   model->row == NO_ROW ? "not in this cycle" : "hidden by the filter");
    }
}
