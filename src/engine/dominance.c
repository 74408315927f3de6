#include "engine/dominance.h"

#include <stdlib.h>
#include <string.h>

struct dominance {
    uint32_t *shortest; /* the rows by rising duration, and of equal ones by falling priority */
    uint32_t *place;    /* by row: in the order of priority, from 1 */
    double *tree;       /* Fenwick's, over those places: the time of the rows kept so far */
    uint8_t *needless;
};

dominance *dominance_new(const retecs_record *record, sort_item *scratch) {
    const size_t count = record->count;
    dominance *self = allocate(1, sizeof *self, NULL);
    if (!self || !RESIZE(self->shortest, count) || !RESIZE(self->place, count) || !RESIZE(self->tree, count + 1) ||
        !RESIZE(self->needless, count)) {
        dominance_free(self);
        return NULL;
    }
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
    if (!self) return;
    free(self->shortest);
    free(self->place);
    free(self->tree);
    free(self->needless);
    free(self);
}

const uint8_t *dominance_mark(dominance *self, const retecs_record *record, double capacity) {
    const size_t count = record->count;
    memset(self->tree, 0, (count + 1) * sizeof *self->tree);
    for (size_t i = 0; i < count; i++) {
        const uint32_t row = self->shortest[i];
        self->needless[row] = true;
        if (record->rank[row]) continue;
        const double time = record->rows[row].duration;
        double together = time;
        for (size_t at = self->place[row]; at && together <= capacity; at &= at - 1) together += self->tree[at];
        if (together > capacity) continue;
        self->needless[row] = false;
        for (size_t at = self->place[row]; at <= count; at += at & -at) self->tree[at] += time;
    }
    return self->needless;
}
