#include "io/csv/empty_durations.h"

#include <stdlib.h>

#include "base/sort.h"

typedef struct {
    size_t known, passed; /* rows with a duration, and how many of them the walk has passed */
    double median;
} tally;

static void pass(tally *self, double duration) {
    if (self->passed++ == self->known / 2) self->median = duration;
}

bool fill_empty_durations(retecs_history *history, retecs_error *error) {
    uint32_t *const order = sorted_indices(history->duration, history->rows, ASCENDING);
    tally *const tests = allocate(history->tests, sizeof *tests, NULL), all = {0};
    const bool ok = order && tests;
    for (size_t row = 0; ok && row < history->rows; row++) {
        tests[history->test[row]].known += history->duration[row] >= 0;
        all.known += history->duration[row] >= 0;
    }
    for (size_t place = history->rows - all.known; ok && place < history->rows; place++) {
        pass(&tests[history->test[order[place]]], history->duration[order[place]]);
        pass(&all, history->duration[order[place]]);
    }
    for (size_t row = 0; ok && row < history->rows; row++) {
        const tally *const own = &tests[history->test[row]];
        if (history->duration[row] < 0) history->duration[row] = own->known ? own->median : all.median;
    }
    free(order);
    free(tests);
    return ok || FAIL_MEMORY(error);
}
