/* A fair column may foretell failures well, but not without fail. Only onsets count as evidence: a test that failed
 * last time is expected to fail again, and a column may fairly know that. */
#include "io/csv/leaks.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define NO_EARLIER UINT32_MAX

static const double LUCK = 1e-7; /* what chance could do more often than this is no sign */
enum { LEAST_ONSETS = 3 };

typedef struct {
    const retecs_history *history;
    const double *values;
    uint32_t *earlier; /* for each row: the same test's last before it */
} column;

static bool failed_before(const column *self, size_t row) {
    return self->earlier[row] != NO_EARLIER && self->history->failed[self->earlier[row]];
}

/* The value, or its change since the test's last row, which shows a running total. */
static double measure(const column *self, size_t row, bool change, double sign) {
    if (!change) return sign * self->values[row];
    return self->earlier[row] == NO_EARLIER ? 0 : sign * (self->values[row] - self->values[self->earlier[row]]);
}

static bool only_failures_beyond_a_value(const column *self, bool change, double sign) {
    const retecs_history *const history = self->history;
    double highest_pass = -INFINITY, chances = 0, onsets = 0, foretold = 0;
    for (size_t row = 0; row < history->rows; row++)
        if (!history->failed[row]) highest_pass = MAX(highest_pass, measure(self, row, change, sign));
    for (size_t row = 0; row < history->rows; row++) {
        if (failed_before(self, row)) continue;
        chances++;
        onsets += history->failed[row];
        foretold += measure(self, row, change, sign) > highest_pass;
    }
    return foretold >= LEAST_ONSETS && pow(onsets / chances, foretold) < LUCK;
}

/* A flag that comes and goes while tests pass, yet is up for every failure. */
static bool flag_is_up_for_every_failure(const column *self) {
    const retecs_history *const history = self->history;
    double up = NAN, down = NAN, stays = 0, drops = 0, held = 0;
    for (size_t row = 0; row < history->rows && isnan(up); row++)
        if (history->failed[row]) up = self->values[row];
    for (size_t row = 0; row < history->rows; row++) {
        const bool is_up = self->values[row] == up;
        if (!is_up && isnan(down)) down = self->values[row];
        if (!is_up && (history->failed[row] || self->values[row] != down)) return false;
        if (self->earlier[row] == NO_EARLIER || self->values[self->earlier[row]] != up) continue;
        *(history->failed[row] ? &held : is_up ? &stays : &drops) += 1;
    }
    /* "Failed last time" drops only after a failure, so it takes drops between passes. */
    for (size_t row = 0; row < history->rows; row++) drops -= self->values[row] != up && failed_before(self, row);
    return drops > 0 && pow(stays / (stays + drops), held) < LUCK;
}

static const char *judge(const column *self) {
    if (only_failures_beyond_a_value(self, false, 1) || only_failures_beyond_a_value(self, false, -1))
        return "beyond some value, every row failed";
    if (only_failures_beyond_a_value(self, true, 1) || only_failures_beyond_a_value(self, true, -1))
        return "whenever it jumps, that row failed";
    return flag_is_up_for_every_failure(self) ? "it comes and goes, but has one value at every failure" : NULL;
}

const char *column_leak(const retecs_history *history, const double *values) {
    uint32_t *const earlier = allocate(history->rows + history->tests, sizeof *earlier, NULL);
    if (!earlier) return NULL;
    uint32_t *const latest = memset(earlier + history->rows, 0xFF, history->tests * sizeof *latest);
    for (uint32_t row = 0; row < history->rows; row++) {
        earlier[row] = latest[history->test[row]];
        latest[history->test[row]] = row;
    }
    const char *const how = judge(&(column){history, values, earlier});
    free(earlier);
    return how;
}
