#include "explorer/rows.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/sort.h"
#include "base/strings.h"
#include "engine/state.h"
#include "explorer/explorer_run.h"

typedef struct {
    const retecs_record *record;
    const position *at;
    const retecs_history *history;
    size_t history_length; /* how many past results a state has */
} ordering;

/* Missed failures come first, then those that were found, and then the passes that ran. */
static double verdict_key(const ordering *by, uint32_t row) {
    enum { LEFT_OUT, PASSED, FOUND, MISSED };
    const retecs_record *const record = by->record;
    const bool ran = record->rank[row] != 0;
    if (record->failed[row])
        return ran ? FOUND : MISSED;
    return ran ? PASSED : LEFT_OUT;
}

/* Reads a row's past results as a binary number, whose highest digit is the latest. */
static double history_key(const ordering *by, uint32_t row) {
    double number = 0;
    for (size_t age = 0; age < by->history_length; age++)
        number = 2 * number + state_value(&by->record->rows[row], STATE_H1 + age);
    return number;
}

static double reward_key(const ordering *by, uint32_t row) {
    return by->record->reward[row];
}

static double change_key(const ordering *by, uint32_t row) {
    return fabs(by->record->learned[row] - by->record->policy[row]);
}

static double time_key(const ordering *by, uint32_t row) {
    return by->record->rows[row].duration;
}

static double recency_key(const ordering *by, uint32_t row) {
    return by->record->rows[row].s_recency;
}

static const struct {
    const char *name;
    size_t phase; /* the first in which its key is known */
    /* Rows with higher keys come first. Priorities need none, since the record is in their order,
     * and names are compared as text. */
    double (*key)(const ordering *by, uint32_t row);
} sorts[] = {
    [SORT_PRIORITY] = {"priority", PHASE_PRIORITIZE, NULL},
    [SORT_VERDICT] = {"verdict", PHASE_EXECUTE, verdict_key},
    [SORT_REWARD] = {"reward", PHASE_REWARD, reward_key},
    [SORT_CHANGE] = {"change", PHASE_LEARN, change_key},
    [SORT_NAME] = {"name", PHASE_OBSERVE, NULL},
    [SORT_TIME] = {"time", PHASE_OBSERVE, time_key},
    [SORT_RECENCY] = {"recency", PHASE_OBSERVE, recency_key},
    [SORT_HISTORY] = {"history", PHASE_OBSERVE, history_key},
};

_Static_assert(COUNT_OF(sorts) == SORT_COUNT, "each sort needs its row");

DEFINE_NAME_LIST(sort_name_at, sorts, .name)

static size_t sort_in_force(const position *at) {
    return at->phase >= sorts[at->sort].phase ? at->sort : SORT_PRIORITY;
}

bool rows_filter_applies(const position *at) {
    static const size_t known_from[FILTER_COUNT] = {
        [FILTER_ALL] = PHASE_OBSERVE,     [FILTER_FAILED] = PHASE_EXECUTE,
        [FILTER_MISSED] = PHASE_EXECUTE,  [FILTER_SCHEDULED] = PHASE_SCHEDULE,
        [FILTER_NEW] = PHASE_OBSERVE,     [FILTER_EXPLORED] = PHASE_PRIORITIZE,
        [FILTER_FORMULA] = PHASE_OBSERVE,
    };
    return at->phase >= known_from[at->filter];
}

bool rows_in_priority_order(const position *at) {
    return at->phase >= PHASE_PRIORITIZE && sort_in_force(at) == SORT_PRIORITY && !at->reversed;
}

static int compare_keys(const ordering *by, uint32_t a, uint32_t b) {
    const size_t sort = sort_in_force(by->at);
    if (sort == SORT_NAME) {
        return natural_compare(retecs_history_test_name(by->history, by->record->rows[a].test),
                               retecs_history_test_name(by->history, by->record->rows[b].test));
    }
    const double key_a = sorts[sort].key(by, a);
    const double key_b = sorts[sort].key(by, b);
    if (key_a > key_b)
        return -1;
    return key_a < key_b ? 1 : 0;
}

/* Ties go by priority, or by the file's order while the priorities are not yet known. */
static int compare_rows(const void *first, const void *second, void *context) {
    const ordering *const by = context;
    const uint32_t a = *(const uint32_t *)first;
    const uint32_t b = *(const uint32_t *)second;
    const int order = compare_keys(by, a, b);
    if (order)
        return order;
    if (by->at->phase >= PHASE_PRIORITIZE)
        return by->record->position[a] < by->record->position[b] ? -1 : 1;
    return a < b ? -1 : 1;
}

static void reverse_rows(uint32_t *rows, size_t count) {
    for (size_t i = 0; i < count / 2; i++) {
        const uint32_t row = rows[i];
        rows[i] = rows[count - 1 - i];
        rows[count - 1 - i] = row;
    }
}

size_t rows_arrange(const retecs_record *record, const position *at, const retecs_history *history,
                    size_t history_length, uint32_t *shown) {
    const size_t wanted = rows_filter_applies(at) ? at->filter : FILTER_ALL;
    size_t count = 0;
    for (uint32_t place = 0; place < record->count; place++) {
        const uint32_t row = at->phase >= PHASE_PRIORITIZE ? record->order[place] : place;
        if (filters_include(filters_passed(record, row), wanted))
            shown[count++] = row;
    }

    ordering by = {
        .record = record, .at = at, .history = history, .history_length = history_length};
    if (sort_in_force(at) != SORT_PRIORITY)
        sort_with_context(shown, count, sizeof *shown, compare_rows, &by);
    if (at->reversed)
        reverse_rows(shown, count);
    return count;
}
