/* The faults of a reward that one run shows beyond doubt, at next to no cost. */
#include "study/diagnosis/findings.h"

#include <math.h>

/* A reward favours passing if it does so in this share of the cycles that ran both a failure and a
 * pass, and any finding needs this many such cycles. docs/rewards.md states both. */
static const double FAVOUR_SHARE = 0.9;
enum { LEAST_CYCLES = 5 };

/* This looks at every row, since a reward that only tells what ran from what did not still teaches
 * something. */
static bool all_rewards_alike(const retecs_record *record) {
    for (size_t row = 1; row < record->count; row++) {
        if (record->reward[row] != record->reward[0])
            return false;
    }
    return true;
}

/* Whether the passes that ran got more, on average, than the failures that ran. */
static bool passes_got_more(const retecs_record *record, size_t failures, size_t passes) {
    const double rounding = 1e-9;
    double failing_mean = 0;
    double passing_mean = 0;
    for (size_t place = 0; place < record->metrics.scheduled; place++) {
        const uint32_t row = record->schedule[place];
        if (record->failed[row]) {
            failing_mean += record->reward[row] / (double)failures;
        } else {
            passing_mean += record->reward[row] / (double)passes;
        }
    }
    return passing_mean - failing_mean > rounding * MAX(fabs(failing_mean), fabs(passing_mean));
}

void quick_observe(quick_watch *self, const retecs_record *record) {
    const size_t failures = record->metrics.detected;
    const size_t passes = record->metrics.scheduled - failures;
    if (!failures || !passes)
        return;

    const example first_failure = {.cycle = record->cycle,
                                   .row = record->schedule[record->metrics.first_rank - 1]};
    self->mixed_cycles++;
    if (all_rewards_alike(record)) {
        note_occasion(&self->all_alike, first_failure);
    } else if (passes_got_more(record, failures, passes)) {
        note_occasion(&self->favours_passing, first_failure);
    }
}

/* Returns the finding that it has added, or NULL. */
static finding *find_fault(const quick_watch *self, finding_list *findings) {
    if (self->all_alike.count == self->mixed_cycles) {
        return finding_add(findings, ABOUT_REWARD, "does_not_discriminate", 1,
                           self->all_alike.first,
                           "The reward does not tell failing from passing tests: every test gets "
                           "the same in all %zu cycles that ran both.",
                           self->mixed_cycles);
    }
    const double share = (double)self->favours_passing.count / (double)self->mixed_cycles;
    if (share < FAVOUR_SHARE)
        return NULL;
    return finding_add(findings, ABOUT_REWARD, "favours_passing", share,
                       self->favours_passing.first,
                       "The reward favours passing tests: they get more than failing ones in "
                       "%zu of the %zu cycles that ran both.",
                       self->favours_passing.count, self->mixed_cycles);
}

void quick_findings(const quick_watch *self, const retecs_settings *settings,
                    finding_list *findings) {
    if (!settings_allow_learning(settings) || self->mixed_cycles < LEAST_CYCLES)
        return;
    finding *const found = find_fault(self, findings);
    if (found)
        finding_blame_whole_reward(found, settings);
}
