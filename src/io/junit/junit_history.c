#include "io/junit/junit_history.h"

#include <stdlib.h>

#include "base/number.h"
#include "io/junit/case_names.h"
#include "io/junit/outcomes.h"

typedef struct {
    const junit_batch *batch;
    case_names names;
    case_target *targets;   /* by case; a target's row is the number of the case's name */
    test_outcome *outcomes; /* by name, and emptied after each cycle */
    retecs_history *history;
    size_t skipped, flaky, untimed, repeated, subtests; /* counts for the notes */
} conversion;

/* Each case counts towards the test of its name, except for subtests and empty suites. */
static void set_targets(conversion *self, size_t first, size_t end) {
    for (size_t i = first; i < end; i++) {
        const junit_case *const test_case = &self->batch->cases[i];
        const bool is_subtest = test_case->parent != NO_NAME;
        const bool is_left_out = is_subtest || test_case->empty_suite;
        self->targets[i].row = is_left_out ? LEFT_OUT : self->names.of_case[i];
        if (is_subtest)
            self->subtests++;
    }
}

/* Adds a test's row, unless it was skipped. It empties the outcome, so that it is added once. */
static bool add_outcome(conversion *self, uint32_t name, retecs_error *error) {
    const test_outcome outcome = self->outcomes[name];
    if (!outcome.cases)
        return true;
    self->outcomes[name].cases = 0;

    if (outcome.cases > 1)
        self->repeated++;
    if (outcome.flaky)
        self->flaky++;
    if (outcome.result == VERDICT_SKIPPED) {
        self->skipped++;
        return true;
    }
    if (outcome.duration < 0)
        self->untimed++;

    const bool failed = outcome.result == VERDICT_FAILED;
    return retecs_history_add(self->history, names_get(&self->names.names, name),
                              MAX(outcome.duration, 0), failed, error);
}

/* Adds the cycle whose cases are those from `first` up to `end`. */
static bool add_cycle(conversion *self, size_t first, size_t end, retecs_error *error) {
    set_targets(self, first, end);
    if (!outcomes_add_up(self->batch, first, end - first, self->targets + first, self->outcomes,
                         error))
        return false;

    const size_t rows_before = self->history->rows;
    for (size_t i = first; i < end; i++) {
        const uint32_t name = self->targets[i].row;
        if (name != LEFT_OUT && !add_outcome(self, name, error))
            return false;
    }
    if (self->history->rows == rows_before)
        return true;

    const short_text label = short_format("%u", self->batch->cases[first].cycle + 1);
    return retecs_history_end_cycle(self->history, label.text, error);
}

static bool add_cycles(conversion *self, retecs_error *error) {
    const junit_batch *const batch = self->batch;
    size_t first = 0;
    while (first < batch->count) {
        size_t end = first;
        while (end < batch->count && batch->cases[end].cycle == batch->cases[first].cycle)
            end++;
        if (!add_cycle(self, first, end, error))
            return false;
        first = end;
    }
    return true;
}

static void add_notes(const conversion *self, note_list *notes) {
    const junit_batch *const batch = self->batch;
    const case_names *const names = &self->names;
    if (self->skipped)
        note_add(notes, "%s left out", counted(self->skipped, "skipped test case").text);
    outcomes_note_flaky(batch, self->flaky, notes);
    if (self->subtests)
        note_add(notes, "%s counted in the parent test", counted(self->subtests, "subtest").text);
    if (self->repeated) {
        note_add(notes, "%s reported more than once, each as one row",
                 counted(self->repeated, "test").text);
    }
    if (names->with_origin) {
        note_add(notes, "%s shared a name across suites, and got the suite added",
                 counted(names->with_origin, "test case").text);
    }
    if (names->numbered) {
        const char *const example = names_get(&names->names, names->of_case[names->first_numbered]);
        note_add(notes,
                 "%s shared a name and got a number added, such as '%.120s'; if those are retries, "
                 "give --namesakes retries",
                 counted(names->numbered, "test case").text, example);
    }
    if (self->untimed) {
        note_add(notes, "%s without a time, counted as 0",
                 counted(self->untimed, "test case").text);
    }
}

static bool convert(conversion *self, namesakes rule, note_list *notes, retecs_error *error) {
    if (!case_names_make(&self->names, self->batch, rule, error))
        return false;
    self->targets = allocate(self->batch->count, sizeof *self->targets, error);
    self->outcomes = allocate(self->names.names.count, sizeof *self->outcomes, error);
    self->history = retecs_history_new(error);
    if (!self->targets || !self->outcomes || !self->history)
        return false;

    if (!add_cycles(self, error))
        return false;
    add_notes(self, notes);
    return true;
}

retecs_history *junit_history(const junit_batch *batch, namesakes rule, note_list *notes,
                              retecs_error *error) {
    conversion self = {.batch = batch};
    const bool ok = convert(&self, rule, notes, error);
    case_names_free(&self.names);
    free(self.targets);
    free(self.outcomes);
    if (!ok) {
        retecs_history_free(self.history);
        return NULL;
    }
    return self.history;
}
