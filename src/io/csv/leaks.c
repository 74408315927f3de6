/* A fair column may foretell failures well, but not without fail. Only onsets count as evidence,
 * which are failures of tests that did not fail last time: a test that failed last time is expected
 * to fail again, and a column may fairly know that. */
#include "io/csv/leaks.h"

#include <math.h>
#include <stdlib.h>

#define NO_EARLIER_ROW UINT32_MAX

/* What chance could do more often than this is no sign of a leak. */
static const double LUCK = 1e-7;
enum { LEAST_ONSETS = 3 };

typedef struct {
    const retecs_history *history;
    const double *values;
    const uint32_t *earlier; /* for each row, the same test's previous row, or NO_EARLIER_ROW */
} leak_check;

/* What to take from a row: its value, or the change since the test's previous row, which exposes a
 * running total. */
typedef enum { VALUE, CHANGE } signal_kind;

static bool failed_last_time(const leak_check *self, size_t row) {
    return self->earlier[row] != NO_EARLIER_ROW && self->history->failed[self->earlier[row]];
}

static double signal_at(const leak_check *self, size_t row, signal_kind kind) {
    if (kind == VALUE)
        return self->values[row];
    if (self->earlier[row] == NO_EARLIER_ROW)
        return 0;
    return self->values[row] - self->values[self->earlier[row]];
}

/* Whether more onsets lie above every pass than chance explains. A `sign` of -1 looks below. */
static bool onsets_lie_above_passes(const leak_check *self, signal_kind kind, double sign) {
    const retecs_history *const history = self->history;
    double highest_pass = -INFINITY;
    for (size_t row = 0; row < history->rows; row++) {
        if (history->failed[row])
            continue;
        const double height = sign * signal_at(self, row, kind);
        highest_pass = MAX(highest_pass, height);
    }

    double possible_onsets = 0;
    double onsets = 0;
    double foretold = 0;
    for (size_t row = 0; row < history->rows; row++) {
        if (failed_last_time(self, row))
            continue;
        possible_onsets++;
        if (history->failed[row])
            onsets++;
        if (sign * signal_at(self, row, kind) > highest_pass)
            foretold++;
    }
    return foretold >= LEAST_ONSETS && pow(onsets / possible_onsets, foretold) < LUCK;
}

static bool only_failures_beyond_a_value(const leak_check *self, signal_kind kind) {
    return onsets_lie_above_passes(self, kind, 1) || onsets_lie_above_passes(self, kind, -1);
}

/* NaN if no failure has a value. */
static double value_at_first_failure(const leak_check *self) {
    for (size_t row = 0; row < self->history->rows; row++) {
        if (self->history->failed[row] && !isnan(self->values[row]))
            return self->values[row];
    }
    return NAN;
}

/* Whether the column is `up` at every failure, and has at most one other value. */
static bool is_flag_up_at_failures(const leak_check *self, double up) {
    double down = NAN;
    for (size_t row = 0; row < self->history->rows; row++) {
        const double value = self->values[row];
        if (value == up)
            continue;
        if (isnan(down))
            down = value;
        if (self->history->failed[row] || value != down)
            return false;
    }
    return true;
}

/* Whether the column is a flag that comes and goes while tests pass, yet is up at each failure. */
static bool flag_never_drops_at_a_failure(const leak_check *self) {
    const double up = value_at_first_failure(self);
    if (!is_flag_up_at_failures(self, up))
        return false;

    /* These count what became of the flag after a row in which it was up. */
    double stays_at_failure = 0;
    double stays_at_pass = 0;
    double drops = 0;
    for (size_t row = 0; row < self->history->rows; row++) {
        const uint32_t earlier = self->earlier[row];
        if (earlier == NO_EARLIER_ROW || self->values[earlier] != up)
            continue;
        if (self->history->failed[row]) {
            stays_at_failure++;
        } else if (self->values[row] == up) {
            stays_at_pass++;
        } else if (!self->history->failed[earlier]) {
            /* The fair flag "failed last time" drops only after a failure, so a drop counts only
             * between two passes. */
            drops++;
        }
    }
    return drops > 0 && pow(stays_at_pass / (stays_at_pass + drops), stays_at_failure) < LUCK;
}

static const char *describe_leak(const leak_check *self) {
    if (only_failures_beyond_a_value(self, VALUE))
        return "beyond some value, every row failed";
    if (only_failures_beyond_a_value(self, CHANGE))
        return "whenever it jumps, that row failed";
    if (flag_never_drops_at_a_failure(self))
        return "it comes and goes, but has one value at every failure";
    return NULL;
}

/* Finds each row's `earlier` for a leak_check. `latest` is scratch space, an entry per test. */
static void link_rows(const retecs_history *history, uint32_t *earlier, uint32_t *latest) {
    for (size_t test = 0; test < history->tests; test++)
        latest[test] = NO_EARLIER_ROW;
    for (uint32_t row = 0; row < history->rows; row++) {
        earlier[row] = latest[history->test[row]];
        latest[history->test[row]] = row;
    }
}

const char *column_leak(const retecs_history *history, const double *values) {
    uint32_t *const earlier = allocate(history->rows, sizeof *earlier, NULL);
    uint32_t *const latest = allocate(history->tests, sizeof *latest, NULL);
    const char *how = NULL;
    if (earlier && latest) {
        link_rows(history, earlier, latest);
        const leak_check check = {.history = history, .values = values, .earlier = earlier};
        how = describe_leak(&check);
    }
    free(earlier);
    free(latest);
    return how;
}
