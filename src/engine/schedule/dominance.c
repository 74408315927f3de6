#include "engine/schedule/dominance.h"

#include <stdlib.h>
#include <string.h>

struct dominance {
    uint32_t *shortest; /* the rows by rising duration, and of equal ones by falling priority */
    uint32_t *place;    /* by row: its place in the order of priority, from 1 */
    double *tree;       /* a Fenwick tree over those places, of the time of the rows kept so far */
    uint8_t *needless;  /* by row */
};

dominance *dominance_new(const retecs_record *record, sort_item *scratch) {
    const size_t count = record->count;
    dominance *const self = allocate(1, sizeof *self, NULL);
    if (!self)
        return NULL;
    if (!RESIZE(self->shortest, count) || !RESIZE(self->place, count) ||
        !RESIZE(self->tree, count + 1) || !RESIZE(self->needless, count)) {
        dominance_free(self);
        return NULL;
    }

    /* The tree is not in use yet, so it lends its room to the sort. */
    double *const durations = self->tree;
    for (uint32_t i = 0; i < count; i++) {
        self->shortest[i] = record->order[i];
        self->place[record->order[i]] = i + 1;
        durations[i] = record->rows[i].duration;
    }
    sort_indices(self->shortest, count, durations, ASCENDING, scratch);
    return self;
}

void dominance_free(dominance *self) {
    if (!self)
        return;
    free(self->shortest);
    free(self->place);
    free(self->tree);
    free(self->needless);
    free(self);
}

static size_t lowest_bit(size_t number) {
    return number & -number;
}

/* Whether a row fits beside all the kept rows of higher priority. */
static bool fits_beside_rivals(const dominance *self, uint32_t row, double time, double capacity) {
    double together = time;
    for (size_t node = self->place[row]; node > 0; node -= lowest_bit(node)) {
        together += self->tree[node];
        if (together > capacity)
            return false;
    }
    return true;
}

static void keep_row(dominance *self, uint32_t row, double time, size_t count) {
    self->needless[row] = false;
    for (size_t node = self->place[row]; node <= count; node += lowest_bit(node))
        self->tree[node] += time;
}

const uint8_t *dominance_mark(dominance *self, const retecs_record *record, double capacity) {
    const size_t count = record->count;
    memset(self->tree, 0, (count + 1) * sizeof *self->tree);
    memset(self->needless, true, count);
    for (size_t i = 0; i < count; i++) {
        const uint32_t row = self->shortest[i];
        if (record->rank[row])
            continue;
        const double time = record->rows[row].duration;
        if (fits_beside_rivals(self, row, time, capacity))
            keep_row(self, row, time, count);
    }
    return self->needless;
}
