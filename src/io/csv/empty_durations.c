#include "io/csv/empty_durations.h"

#include <stdlib.h>

#include "base/sort.h"

/* Finds the median of durations that it is shown in ascending order. */
typedef struct {
    size_t count; /* how many it will be shown */
    size_t seen;
    double median;
} median_finder;

static void show_duration(median_finder *self, double duration) {
    if (self->seen == self->count / 2)
        self->median = duration;
    self->seen++;
}

/* `ascending` has the rows in the order of their durations. `of_test` must start as zeros. */
static void fill_with_medians(retecs_history *history, const uint32_t *ascending,
                              median_finder *of_test) {
    median_finder of_all = {0};
    for (size_t row = 0; row < history->rows; row++) {
        if (history->duration[row] >= 0) {
            of_test[history->test[row]].count++;
            of_all.count++;
        }
    }

    /* The empty durations are negative, so they come first. */
    const size_t empty_count = history->rows - of_all.count;
    for (size_t place = empty_count; place < history->rows; place++) {
        const uint32_t row = ascending[place];
        show_duration(&of_test[history->test[row]], history->duration[row]);
        show_duration(&of_all, history->duration[row]);
    }

    for (size_t row = 0; row < history->rows; row++) {
        const median_finder *const test = &of_test[history->test[row]];
        if (history->duration[row] < 0)
            history->duration[row] = test->count ? test->median : of_all.median;
    }
}

bool fill_empty_durations(retecs_history *history, retecs_error *error) {
    uint32_t *const ascending = sorted_indices(history->duration, history->rows, ASCENDING);
    median_finder *const of_test = allocate(history->tests, sizeof *of_test, NULL);
    const bool allocated = ascending && of_test;
    if (allocated)
        fill_with_medians(history, ascending, of_test);
    free(ascending);
    free(of_test);
    if (!allocated)
        return FAIL_MEMORY(error);
    return true;
}
