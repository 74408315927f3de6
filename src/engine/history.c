#include "engine/history.h"

#include <retecs/agent.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

retecs_history *retecs_history_new(retecs_error *error) {
    return allocate(1, sizeof(retecs_history), error);
}

static void changes_free(change_set *changes) {
    if (!changes)
        return;
    for (size_t i = 0; i < changes->cycle_count; i++)
        free(changes->cycles[i].paths);
    names_free(&changes->paths);
    free(changes->cycles);
    free(changes->nearest);
    free(changes);
}

void retecs_history_free(retecs_history *history) {
    if (!history)
        return;
    changes_free(history->changes);
    free(history->test);
    free(history->duration);
    free(history->failed);
    free(history->recorded);
    free(history->ran);
    free(history->former);
    free(history->start);
    free(history->label);
    for (size_t i = 0; i < history->column_count; i++) {
        free(history->columns[i].name);
        free(history->columns[i].values);
    }
    names_free(&history->labels);
    names_free(&history->names);
    free(history);
}

/* False if out of memory. */
static bool reserve_row(retecs_history *history) {
    enum { FIRST_CAPACITY = 64 };
    if (history->rows < history->row_capacity)
        return true;

    const size_t capacity = history->rows * 2 + FIRST_CAPACITY;
    if (!RESIZE(history->test, capacity) || !RESIZE(history->duration, capacity) ||
        !RESIZE(history->failed, capacity))
        return false;
    history->row_capacity = capacity;
    return true;
}

bool retecs_history_add(retecs_history *history, const char *test, double duration, bool failed,
                        retecs_error *error) {
    const bool in_range = duration >= 0 && duration <= LONGEST_DURATION;
    if (!in_range)
        return FAIL(error, "the duration of %.200s must be from 0 to 1e18", test);
    if (history->recorded || history->ran || history->column_count)
        return FAIL_USAGE(error, "rows cannot be added to a history that carries recorded results");

    if (!reserve_row(history))
        return FAIL_MEMORY(error);
    const uint32_t number = names_add(&history->names, test, strlen(test));
    if (number == NO_NAME)
        return FAIL_MEMORY(error);

    history->tests = MAX(history->tests, (size_t)number + 1);
    history->test[history->rows] = number;
    history->duration[history->rows] = duration;
    history->failed[history->rows] = failed;
    history->rows++;
    return true;
}

const double *history_column(const retecs_history *history, const char *name) {
    for (size_t i = 0; i < history->column_count; i++) {
        if (strcmp(history->columns[i].name, name) == 0)
            return history->columns[i].values;
    }
    return NULL;
}

bool history_add_column(retecs_history *history, const char *name, double *values,
                        retecs_error *error) {
    if (history->column_count == MOST_COLUMNS_HELD) {
        free(values);
        return FAIL_USAGE(error, "at most %d columns can be read", MOST_COLUMNS_HELD);
    }
    if (!values)
        return FAIL_MEMORY(error);
    char *const copy = strdup(name);
    if (!copy) {
        free(values);
        return FAIL_MEMORY(error);
    }

    /* Other threads go by the count, so it rises only once the column is in place. */
    history->columns[history->column_count] = (history_values){.name = copy, .values = values};
    history->column_count++;
    return true;
}

bool history_close_cycle(retecs_history *history, size_t end, const char *label,
                         retecs_error *error) {
    const size_t first = history->cycles ? history->start[history->cycles] : 0;
    if (end <= first)
        return FAIL_USAGE(error, "a cycle must hold at least one row");

    const uint32_t entry = names_add(&history->labels, label, strlen(label));
    if (entry == NO_NAME ||
        !RESERVE(history->start, history->start_capacity, history->cycles + 2) ||
        !RESERVE(history->label, history->label_capacity, history->cycles + 1))
        return FAIL_MEMORY(error);

    history->label[history->cycles] = entry;
    history->start[history->cycles] = first;
    history->start[history->cycles + 1] = end;
    history->cycles++;
    history->widest = MAX(history->widest, end - first);
    return true;
}

bool retecs_history_end_cycle(retecs_history *history, const char *label, retecs_error *error) {
    return history_close_cycle(history, history->rows, label, error);
}

size_t retecs_history_cycles(const retecs_history *history) {
    return history->cycles;
}

size_t retecs_history_rows(const retecs_history *history) {
    return history->rows;
}

size_t retecs_history_tests(const retecs_history *history) {
    return history->tests;
}

const char *retecs_history_test_name(const retecs_history *history, uint32_t test) {
    return names_get(&history->names, test);
}

const char *retecs_scene_test_name(const retecs_scene *scene, uint32_t test) {
    return retecs_history_test_name(scene->history, test);
}

const char *history_cycle_label(const retecs_history *history, size_t index) {
    return names_get(&history->labels, history->label[index]);
}

size_t history_find_row(const retecs_history *history, uint32_t test, size_t from, size_t end) {
    _Static_assert(sizeof(wchar_t) == sizeof(uint32_t),
                   "wmemchr serves as a fast search for 32-bit numbers");
    const wchar_t *const tests = (const wchar_t *)history->test;
    const wchar_t *const found = wmemchr(tests + from, (wchar_t)test, end - from);
    return found ? (size_t)(found - tests) : end;
}

size_t history_failures(const retecs_history *history) {
    size_t failures = 0;
    for (size_t row = 0; row < history->rows; row++)
        failures += history->failed[row];
    return failures;
}

const uint8_t *retecs_history_verdicts(const retecs_history *history, size_t cycle) {
    if (cycle < 1 || cycle > history->cycles)
        return NULL;
    return history->failed + history->start[cycle - 1];
}
