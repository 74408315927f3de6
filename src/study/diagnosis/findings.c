#include "study/diagnosis/findings.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "engine/formula/formula.h"
#include "engine/formula/reward.h"

finding *finding_add(finding_list *list, finding_topic about, const char *id, double value,
                     example where, const char *format, ...) {
    list->count = MIN(list->count + 1, MOST_FINDINGS);
    finding *const found = &list->items[list->count - 1];
    *found = (finding){.id = id, .about = about, .value = value, .where = where};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(found->text, sizeof found->text, format, arguments);
    va_end(arguments);
    return found;
}

void finding_blame(finding *found, const char *name) {
    for (size_t i = 0; i < found->blame_count; i++) {
        if (strcmp(found->blames[i].text, name) == 0)
            return;
    }
    if (found->blame_count < MOST_BLAMED)
        found->blames[found->blame_count++] = short_format("%s", name);
}

void finding_blame_variables(finding *found, const char *formula_text) {
    for (short_text name; formula_next_variable(&formula_text, &name);)
        finding_blame(found, name.text);
}

const char *finding_topic_name(finding_topic about) {
    static const char *const names[] = {"reward", "agent", "data"};
    return names[about];
}

uint32_t example_test(const retecs_history *history, example where) {
    return history->test[history->start[where.cycle - 1] + where.row];
}

/* ---- The faults of a reward that one run shows beyond doubt, at next to no cost. */

/* docs/rewards.md states these. */
static const double FAVOUR_SHARE = 0.9;
enum { LEAST_CYCLES = 5 };

/* A reward that only tells what ran from what did not still teaches something, so all rows must get
 * the same. */
static bool all_alike(const retecs_record *record) {
    for (size_t row = 1; row < record->count; row++) {
        if (record->reward[row] != record->reward[0])
            return false;
    }
    return true;
}

void quick_observe(quick_watch *self, const retecs_record *record) {
    const size_t found = record->metrics.detected;
    const size_t passed = record->metrics.scheduled - found;
    if (!found || !passed)
        return;
    double failing = 0;
    double passing = 0;
    for (size_t place = 0; place < record->metrics.scheduled; place++) {
        const uint32_t row = record->schedule[place];
        if (record->failed[row]) {
            failing += record->reward[row] / (double)found;
        } else {
            passing += record->reward[row] / (double)passed;
        }
    }
    const example where = {record->cycle, record->schedule[record->metrics.first_rank - 1]};
    self->mixed++;
    if (all_alike(record)) {
        note_occasion(&self->blind, where);
    } else if (passing - failing > 1e-9 * MAX(fabs(failing), fabs(passing))) {
        note_occasion(&self->favours_passing, where);
    }
}

void quick_findings(const quick_watch *self, const retecs_settings *settings,
                    finding_list *findings) {
    if (!settings_learn(settings) || self->mixed < LEAST_CYCLES)
        return;
    const double favours = (double)self->favours_passing.count / (double)self->mixed;
    finding *found = NULL;
    if (self->blind.count == self->mixed) {
        found = finding_add(findings, ABOUT_REWARD, "does_not_discriminate", 1, self->blind.first,
                            "The reward does not tell failing from passing tests: every test gets "
                            "the same in all %zu cycles that ran both.",
                            self->mixed);
    } else if (favours >= FAVOUR_SHARE) {
        found = finding_add(findings, ABOUT_REWARD, "favours_passing", favours,
                            self->favours_passing.first,
                            "The reward favours passing tests: they get more than failing ones in "
                            "%zu of the %zu cycles that ran both.",
                            self->favours_passing.count, self->mixed);
    }
    if (found)
        finding_blame_variables(found, settings_reward_formula(settings));
    if (found && !found->blame_count)
        finding_blame(found, "reward");
}
