#include "study/quick_findings.h"

#include <math.h>

#include "engine/reward.h"

/* docs/rewards.md states these. */
static const double FAVOUR_SHARE = 0.9;
enum { LEAST_CYCLES = 5 };

/* A reward that only tells what ran from what did not still teaches something, so all rows must get the same. */
static bool all_alike(const retecs_record *record) {
    for (size_t row = 1; row < record->count; row++)
        if (record->reward[row] != record->reward[0]) return false;
    return true;
}

void quick_observe(quick_watch *self, const retecs_record *record) {
    const size_t found = record->metrics.detected, passed = record->metrics.scheduled - found;
    if (!found || !passed) return;
    double failing = 0, passing = 0;
    for (size_t place = 0; place < record->metrics.scheduled; place++) {
        const uint32_t row = record->schedule[place];
        if (record->failed[row])
            failing += record->reward[row] / (double)found;
        else
            passing += record->reward[row] / (double)passed;
    }
    const example where = {record->cycle, record->schedule[record->metrics.first_rank - 1]};
    self->mixed++;
    if (all_alike(record))
        note_occasion(&self->blind, where);
    else if (passing - failing > 1e-9 * MAX(fabs(failing), fabs(passing)))
        note_occasion(&self->favours_passing, where);
}

void quick_findings(const quick_watch *self, const retecs_settings *settings, finding_list *findings) {
    if (!settings_learn(settings) || self->mixed < LEAST_CYCLES) return;
    const double favours = (double)self->favours_passing.count / (double)self->mixed;
    finding *found = NULL;
    if (self->blind.count == self->mixed)
        found = finding_add(findings, ABOUT_REWARD, "does_not_discriminate", 1, self->blind.first,
                            "The reward does not tell failing from passing tests: every test gets the same in all %zu "
                            "cycles that ran both.",
                            self->mixed);
    else if (favours >= FAVOUR_SHARE)
        found =
            finding_add(findings, ABOUT_REWARD, "favours_passing", favours, self->favours_passing.first,
                        "The reward favours passing tests: they get more than failing ones in %zu of the %zu cycles "
                        "that ran both.",
                        self->favours_passing.count, self->mixed);
    if (found) finding_blame_variables(found, settings_reward_formula(settings));
    if (found && !found->blame_count) finding_blame(found, "reward");
}
