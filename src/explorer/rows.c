#include "explorer/rows.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/sort.h"
#include "base/strings.h"

static const struct {
    const char *name;
    size_t phase; /* from which it is known */
} sorts[SORT_COUNT] = {{"priority", PHASE_PRIORITIZE}, {"verdict", PHASE_EXECUTE}, {"reward", PHASE_REWARD},
                       {"change", PHASE_LEARN},        {"name", PHASE_OBSERVE},    {"time", PHASE_OBSERVE},
                       {"recency", PHASE_OBSERVE},     {"history", PHASE_OBSERVE}};

DEFINE_NAME_LIST(sort_name_at, sorts, .name)

static size_t sort_in_force(const app *self) {
    return self->at.phase >= sorts[self->at.sort].phase ? self->at.sort : SORT_PRIORITY;
}

bool rows_filter_applies(const app *self) {
    static const size_t known_from[FILTER_COUNT] = {PHASE_OBSERVE,  PHASE_EXECUTE, PHASE_EXECUTE,
                                                    PHASE_SCHEDULE, PHASE_OBSERVE, PHASE_PRIORITIZE};
    return self->at.phase >= known_from[self->at.filter];
}

bool rows_in_priority_order(const app *self) {
    return self->at.phase >= PHASE_PRIORITIZE && sort_in_force(self) == SORT_PRIORITY && !self->at.reversed;
}

/* Rows with higher keys come first. */
static double sort_key(const app *self, size_t sort, uint32_t row) {
    const retecs_record *const record = self->record;
    double digits = 0;
    switch (sort) {
    case SORT_VERDICT: return record->failed[row] ? 2 + !record->rank[row] : record->rank[row] != 0;
    case SORT_REWARD: return record->reward[row];
    case SORT_CHANGE: return fabs(record->learned[row] - record->policy[row]);
    case SORT_TIME: return record->rows[row].duration;
    case SORT_RECENCY: return record->rows[row].s_recency;
    default:
        for (size_t k = 0; k < self->run->scene.settings->history; k++)
            digits = 2 * digits + state_feature(&record->rows[row], FEATURE_H1 + k);
        return digits;
    }
}

static int compare_rows(const void *first, const void *second, void *context) {
    const app *const self = context;
    const uint32_t a = *(const uint32_t *)first, b = *(const uint32_t *)second;
    const size_t sort = sort_in_force(self);
    int order;
    if (sort == SORT_NAME) {
        order = natural_compare(app_row_name(self, a), app_row_name(self, b));
    } else {
        const double key_a = sort_key(self, sort, a), key_b = sort_key(self, sort, b);
        order = (key_a < key_b) - (key_a > key_b);
    }
    if (order) return order;
    return (self->at.phase >= PHASE_PRIORITIZE ? self->record->position[a] < self->record->position[b] : a < b) ? -1
                                                                                                                : 1;
}

void rows_arrange(app *self) {
    const retecs_record *const record = self->record;
    const size_t wanted = rows_filter_applies(self) ? self->at.filter : FILTER_ALL;
    size_t count = 0;
    for (uint32_t place = 0; place < record->count; place++) {
        const uint32_t row = self->at.phase >= PHASE_PRIORITIZE ? record->order[place] : place;
        if (filters_passed(record, row) >> wanted & 1) self->shown[count++] = row;
    }
    self->shown_count = count;
    if (sort_in_force(self) != SORT_PRIORITY)
        sort_with_context(self->shown, count, sizeof *self->shown, compare_rows, self);
    for (size_t i = 0; self->at.reversed && i < count / 2; i++) {
        const uint32_t row = self->shown[i];
        self->shown[i] = self->shown[count - 1 - i];
        self->shown[count - 1 - i] = row;
    }
}

size_t rows_selected_place(const app *self) {
    for (size_t place = 0; place < self->shown_count; place++)
        if (self->shown[place] == self->row) return place;
    return NO_ROW;
}

void scroll_to(size_t *top, size_t line, size_t count, int height) {
    const size_t lines = (size_t)MAX(height, 1), margin = lines >= 5 ? 2 : 0;
    if (line != NO_ROW && line + margin >= *top + lines) *top = line + margin + 1 - lines;
    if (line != NO_ROW && line < *top + margin) *top = line > margin ? line - margin : 0;
    *top = MIN(*top, count > lines ? count - lines : 0);
}
