#include "explorer/rows.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/sort.h"
#include "base/strings.h"
#include "engine/state.h"
#include "explorer/explorer_run.h"

static const struct {
    const char *name;
    size_t phase; /* from which it is known */
} sorts[SORT_COUNT] = {{"priority", PHASE_PRIORITIZE}, {"verdict", PHASE_EXECUTE},
                       {"reward", PHASE_REWARD},       {"change", PHASE_LEARN},
                       {"name", PHASE_OBSERVE},        {"time", PHASE_OBSERVE},
                       {"recency", PHASE_OBSERVE},     {"history", PHASE_OBSERVE}};

DEFINE_NAME_LIST(sort_name_at, sorts, .name)

static size_t sort_in_force(const position *at) {
    return at->phase >= sorts[at->sort].phase ? at->sort : SORT_PRIORITY;
}

bool rows_filter_applies(const position *at) {
    static const size_t known_from[FILTER_COUNT] = {PHASE_OBSERVE,  PHASE_EXECUTE, PHASE_EXECUTE,
                                                    PHASE_SCHEDULE, PHASE_OBSERVE, PHASE_PRIORITIZE,
                                                    PHASE_OBSERVE};
    return at->phase >= known_from[at->filter];
}

bool rows_in_priority_order(const position *at) {
    return at->phase >= PHASE_PRIORITIZE && sort_in_force(at) == SORT_PRIORITY && !at->reversed;
}

typedef struct {
    const retecs_record *record;
    const position *at;
    const retecs_history *history;
    size_t results;
} ordering;

/* Rows with higher keys come first. */
static double sort_key(const ordering *by, size_t sort, uint32_t row) {
    const retecs_record *const record = by->record;
    double digits = 0;
    switch (sort) {
    case SORT_VERDICT:
        return record->failed[row] ? 2 + !record->rank[row] : record->rank[row] != 0;
    case SORT_REWARD:
        return record->reward[row];
    case SORT_CHANGE:
        return fabs(record->learned[row] - record->policy[row]);
    case SORT_TIME:
        return record->rows[row].duration;
    case SORT_RECENCY:
        return record->rows[row].s_recency;
    default:
        for (size_t k = 0; k < by->results; k++)
            digits = 2 * digits + state_feature(&record->rows[row], FEATURE_H1 + k);
        return digits;
    }
}

static int compare_rows(const void *first, const void *second, void *context) {
    const ordering *const by = context;
    const retecs_record *const record = by->record;
    const uint32_t a = *(const uint32_t *)first;
    const uint32_t b = *(const uint32_t *)second;
    const size_t sort = sort_in_force(by->at);
    int order;
    if (sort == SORT_NAME) {
        order = natural_compare(retecs_history_test_name(by->history, record->rows[a].test),
                                retecs_history_test_name(by->history, record->rows[b].test));
    } else {
        const double key_a = sort_key(by, sort, a);
        const double key_b = sort_key(by, sort, b);
        order = (key_a < key_b) - (key_a > key_b);
    }
    if (order)
        return order;
    const bool a_first =
        by->at->phase >= PHASE_PRIORITIZE ? record->position[a] < record->position[b] : a < b;
    return a_first ? -1 : 1;
}

size_t rows_arrange(const retecs_record *record, const position *at, const retecs_history *history,
                    size_t results, uint32_t *shown) {
    const size_t wanted = rows_filter_applies(at) ? at->filter : FILTER_ALL;
    size_t count = 0;
    for (uint32_t place = 0; place < record->count; place++) {
        const uint32_t row = at->phase >= PHASE_PRIORITIZE ? record->order[place] : place;
        if (filters_passed(record, row) >> wanted & 1)
            shown[count++] = row;
    }
    ordering by = {record, at, history, results};
    if (sort_in_force(at) != SORT_PRIORITY)
        sort_with_context(shown, count, sizeof *shown, compare_rows, &by);
    for (size_t i = 0; at->reversed && i < count / 2; i++) {
        const uint32_t row = shown[i];
        shown[i] = shown[count - 1 - i];
        shown[count - 1 - i] = row;
    }
    return count;
}
