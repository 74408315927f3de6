#include "io/junit/junit_history.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "io/junit/outcomes.h"

typedef struct {
    const junit_batch *batch;
    case_names names;
    case_target *targets;   /* by case; a row is a name's number */
    test_outcome *outcomes; /* by name, zeroed between cycles */
    retecs_history *history;
    size_t skipped, flaky, untimed, joined, subtests;
} conversion;

static bool add_cycle(conversion *self, size_t first, size_t end, retecs_error *error) {
    const junit_case *const cases = self->batch->cases;
    retecs_history *const history = self->history;
    for (size_t i = first; i < end; i++) {
        self->targets[i].row =
            cases[i].parent == NO_NAME && !cases[i].empty_suite ? self->names.of_case[i] : NO_ROW;
        self->subtests += cases[i].parent != NO_NAME;
    }
    if (!outcomes_add_up(self->batch, first, end - first, self->targets + first, self->outcomes,
                         error))
        return false;
    const size_t before = history->rows;
    for (size_t i = first; i < end; i++) {
        const uint32_t name = self->targets[i].row;
        if (name == NO_ROW || !self->outcomes[name].cases)
            continue;
        const test_outcome outcome = self->outcomes[name];
        self->outcomes[name].cases = 0;
        self->joined += outcome.cases > 1;
        self->flaky += outcome.flaky;
        self->skipped += outcome.result == VERDICT_SKIPPED;
        if (outcome.result == VERDICT_SKIPPED)
            continue;
        self->untimed += outcome.duration < 0;
        if (!retecs_history_add(history, names_get(&self->names.names, name),
                                MAX(outcome.duration, 0), outcome.result == VERDICT_FAILED, error))
            return false;
    }
    return history->rows == before ||
           retecs_history_end_cycle(history, short_format("%u", cases[first].cycle + 1).text,
                                    error);
}

static void add_notes(const conversion *self, note_list *notes) {
    const junit_batch *const batch = self->batch;
    const case_names *const names = &self->names;
    if (self->skipped)
        note_add(notes, "%s left out", counted(self->skipped, "skipped test case").text);
    outcomes_note_flaky(batch, self->flaky, notes);
    if (self->subtests)
        note_add(notes, "%s counted in the parent test", counted(self->subtests, "subtest").text);
    if (self->joined) {
        note_add(notes, "%s reported more than once, each as one row",
                 counted(self->joined, "test").text);
    }
    if (names->with_origin) {
        note_add(notes, "%s shared a name across suites, and got the suite added",
                 counted(names->with_origin, "test case").text);
    }
    if (names->numbered) {
        note_add(notes,
                 "%s shared a name and got a number added, such as '%.120s'; if those are retries, "
                 "give %s",
                 counted(names->numbered, "test case").text,
                 names_get(&names->names, names->of_case[names->first_numbered]),
                 "--namesakes retries");
    }
    if (self->untimed) {
        note_add(notes, "%s without a time, counted as 0",
                 counted(self->untimed, "test case").text);
    }
}

retecs_history *junit_history(const junit_batch *batch, namesakes rule, note_list *notes,
                              retecs_error *error) {
    conversion self = {.batch = batch};
    bool ok = case_names_make(&self.names, batch, rule, error);
    self.targets = allocate(batch->count, sizeof *self.targets, error);
    self.outcomes = allocate(self.names.names.count, sizeof *self.outcomes, error);
    self.history = retecs_history_new(error);
    ok = ok && self.targets && self.outcomes && self.history;
    for (size_t first = 0, end = 0; ok && first < batch->count; first = end) {
        while (end < batch->count && batch->cases[end].cycle == batch->cases[first].cycle)
            end++;
        ok = add_cycle(&self, first, end, error);
    }
    if (ok)
        add_notes(&self, notes);
    case_names_free(&self.names);
    free(self.targets);
    free(self.outcomes);
    if (ok)
        return self.history;
    retecs_history_free(self.history);
    return NULL;
}
