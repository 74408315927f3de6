#include "study/diagnosis.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/abridge.h"
#include "base/number.h"
#include "engine/description.h"

/* docs/rewards.md states these thresholds. */
static const double BLIND_SHARE = 0.5, ZERO_SHARE = 0.98, FAVOUR_SHARE = 0.5, NAPFD_FALL = 0.05, REWARD_RISE = 0.1;
enum { STARVED_ROWS = 3, TREND_CYCLES = 5 };

typedef struct {
    uint32_t rows, failures;
    bool ran;
    example first_failure;
} test_tally;

typedef struct {
    size_t count;
    example first;
} tally;

struct diagnosis {
    const retecs_history *history;
    const retecs_reward_remark *remark; /* the agent's, or NULL */
    size_t cycles, rows;
    size_t mixed; /* cycles whose schedule held both a failure and a pass */
    tally blind, favours_passing, zero, remarkable;
    example zero_failure;
    double highest;
    test_tally *tests;
};

diagnosis *diagnosis_new(const retecs_history *history, const retecs_agent_type *agent, retecs_error *error) {
    diagnosis *self = allocate(1, sizeof *self, error);
    if (!self) return NULL;
    self->history = history;
    self->remark = agent_description(agent).reward_remark;
    self->highest = -INFINITY;
    self->tests = allocate(history->tests, sizeof *self->tests, error);
    if (self->tests) return self;
    free(self);
    return NULL;
}

void diagnosis_free(diagnosis *self) {
    if (self) free(self->tests);
    free(self);
}

static void count(tally *seen, example where) {
    if (!seen->count++) seen->first = where;
}

/* Compares the mean rewards of the failures and the passes that ran. */
static void compare_verdicts(diagnosis *self, const retecs_record *record) {
    const size_t found = record->metrics.detected, passed = record->metrics.scheduled - found;
    if (!found || !passed) return;
    double failing = 0, passing = 0;
    example where = {record->cycle, 0};
    for (size_t place = record->metrics.scheduled; place-- > 0;) {
        const uint32_t row = record->schedule[place];
        if (record->failed[row]) where.row = row;
        *(record->failed[row] ? &failing : &passing) +=
            record->reward[row] / (double)(record->failed[row] ? found : passed);
    }
    self->mixed++;
    if (fabs(failing - passing) <= 1e-9 * MAX(fabs(failing), fabs(passing)))
        count(&self->blind, where);
    else if (passing > failing)
        count(&self->favours_passing, where);
}

void diagnosis_observe(diagnosis *self, const retecs_record *record) {
    self->cycles++;
    self->rows += record->count;
    compare_verdicts(self, record);
    for (uint32_t row = 0; row < record->count; row++) {
        const example here = {record->cycle, row};
        const double reward = record->reward[row];
        if (reward == 0) count(&self->zero, here);
        if (reward == 0 && record->failed[row] && !self->zero_failure.cycle) self->zero_failure = here;
        if (self->remark && reward >= self->remark->from) count(&self->remarkable, here);
        self->highest = MAX(self->highest, reward);
        test_tally *const test = &self->tests[record->rows[row].test];
        test->rows++;
        test->ran |= record->rank[row] != 0;
        if (record->failed[row] && !test->failures++) test->first_failure = here;
    }
}

static size_t PRINTF_LIKE(5, 6)
    report(finding *found, const char *id, double value, example where, const char *format, ...) {
    *found = (finding){id, value, where, ""};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(found->text, sizeof found->text, format, arguments);
    va_end(arguments);
    return 1;
}

static double share(size_t part, size_t whole) {
    return whole ? (double)part / (double)whole : 0;
}

/* The first third of the failing cycles against the last. */
static size_t check_trend(const diagnosis *self, const retecs_metrics *cycles, finding *found) {
    size_t failing = 0, seen = 0, worst = 0;
    for (size_t i = 0; i < self->cycles; i++) failing += cycles[i].failures > 0;
    const size_t third = failing / 3;
    if (third < TREND_CYCLES) return 0;
    double reward[2] = {0, 0}, napfd[2] = {0, 0};
    for (size_t i = 0; i < self->cycles; i++) {
        if (!cycles[i].failures) continue;
        const bool early = seen < third, late = seen++ >= failing - third;
        if (!early && !late) continue;
        reward[late] += cycles[i].mean_reward / (double)third;
        napfd[late] += cycles[i].napfd / (double)third;
        if (late && (!worst || cycles[i].napfd < cycles[worst].napfd)) worst = i;
    }
    if (napfd[0] - napfd[1] < NAPFD_FALL || reward[1] - reward[0] <= REWARD_RISE * fabs(reward[0])) return 0;
    return report(found, "rises_as_napfd_falls", napfd[0] - napfd[1], (example){worst + 1, 0},
                  "The reward rises while NAPFD falls: from the first third to the last, mean reward goes from %.3g to "
                  "%.3g and NAPFD from %.2f to %.2f.",
                  reward[0], reward[1], napfd[0], napfd[1]);
}

static size_t check_starved(const diagnosis *self, finding *found) {
    size_t starved = 0, failures = 0;
    const test_tally *worst = NULL;
    for (const test_tally *test = self->tests; test < self->tests + self->history->tests; test++) {
        if (test->ran || !test->failures || test->rows < STARVED_ROWS) continue;
        starved++;
        failures += test->failures;
        if (!worst || test->failures > worst->failures) worst = test;
    }
    if (!worst) return 0;
    return report(found, "starved", (double)starved, worst->first_failure,
                  "%zu test%s starved: never scheduled, so never rewarded for %s. The worst is %s.", starved,
                  starved == 1 ? " is" : "s are", counted(failures, "failure").text,
                  abridge(&self->history->names, NULL, (size_t)(worst - self->tests), 60, NULL).text);
}

static size_t check_remark(const diagnosis *self, finding *found) {
    if (!self->remarkable.count) return 0;
    report(found, self->remark->id, self->highest, self->remarkable.first, "%s: rewards reach %.4g, so %s.",
           self->remark->claim, self->highest, self->remark->consequence);
    found->text[0] = (char)toupper((unsigned char)found->text[0]);
    return 1;
}

size_t diagnosis_findings(const diagnosis *self, const retecs_settings *settings, const retecs_metrics *cycles,
                          finding *findings) {
    finding *next = findings;
    const double blind = share(self->blind.count, self->mixed), zero = share(self->zero.count, self->rows);
    const double favours = share(self->favours_passing.count, self->mixed);
    if (blind > BLIND_SHARE)
        next += report(next, "does_not_discriminate", blind, self->blind.first,
                       "The reward does not tell failing from passing tests: they get the same in %zu of the %zu "
                       "cycles that ran both.",
                       self->blind.count, self->mixed);
    if (favours > FAVOUR_SHARE)
        next += report(
            next, "favours_passing", favours, self->favours_passing.first,
            "The reward favours passing tests: they get more than failing ones in %zu of the %zu cycles that ran both.",
            self->favours_passing.count, self->mixed);
    if (zero >= ZERO_SHARE)
        next +=
            report(next, "almost_always_zero", zero, self->zero_failure.cycle ? self->zero_failure : self->zero.first,
                   "The reward is almost always zero: in %.2f%% of rows, which leaves %zu to learn from.", 100 * zero,
                   self->rows - self->zero.count);
    next += check_trend(self, cycles, next);
    next += check_starved(self, next);
    next += check_remark(self, next);
    return (size_t)(next - findings);
}
