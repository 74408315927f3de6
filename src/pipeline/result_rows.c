#include "pipeline/result_rows.h"

#include <stdlib.h>

#include "base/number.h"

typedef struct {
    uint32_t next;                /* the same test's next planned row, or LEFT_OUT */
    const junit_case *first_case; /* of those that the row was given, or NULL */
} row_use;

typedef struct {
    result_rows *rows;
    const planned_rows *plan;
    const junit_batch *batch;
    case_target *targets;  /* by case; they name a test after matching, and then a row */
    row_use *uses;         /* by row */
    uint32_t *current_row; /* by test: the row that is taking its cases, or LEFT_OUT */
} row_maker;

/* Chains each test's planned rows in the order of their ranks, and makes the first one current. */
static void add_planned_rows(row_maker *self) {
    const retecs_history *const planned = self->plan->history;
    self->rows->count = planned->rows;
    for (size_t left = planned->rows; left > 0; left--) {
        const uint32_t row = self->plan->order[left - 1];
        const uint32_t test = planned->test[row];
        self->rows->test[row] = test;
        self->uses[row].next = self->current_row[test];
        self->current_row[test] = row;
    }
}

static uint32_t add_unplanned_row(row_maker *self, uint32_t test) {
    const uint32_t row = (uint32_t)self->rows->count;
    self->rows->count++;
    self->rows->test[row] = test;
    self->uses[row].next = LEFT_OUT;
    return row;
}

/* Chooses the row for a case of this test, and adds one if need be. */
static uint32_t choose_row(row_maker *self, const junit_case *reported, uint32_t test) {
    const uint32_t row = self->current_row[test];
    if (row == LEFT_OUT)
        return add_unplanned_row(self, test);
    const row_use *const use = &self->uses[row];
    const bool is_repeat = use->first_case && use->first_case->name == reported->name;
    if (!is_repeat)
        return row;

    /* A test that is planned twice takes a result for each time. */
    if (use->next != LEFT_OUT)
        return use->next;

    /* Without a plan, the repeats in one table stay separate rows, as they do in a history. */
    const bool has_plan = self->plan->history->rows > 0;
    const bool in_same_table = reported->from_table && use->first_case->report == reported->report;
    if (!has_plan && in_same_table)
        return add_unplanned_row(self, test);
    return row;
}

static void give_cases_to_rows(row_maker *self) {
    for (size_t i = 0; i < self->batch->count; i++) {
        const junit_case *const reported = &self->batch->cases[i];
        const uint32_t test = self->targets[i].row;
        if (test == LEFT_OUT)
            continue;

        const uint32_t row = choose_row(self, reported, test);
        if (!self->uses[row].first_case)
            self->uses[row].first_case = reported;
        self->current_row[test] = row;
        self->targets[i].row = row;
    }
}

static void note_flaky_rows(const row_maker *self, note_list *notes) {
    size_t flaky = 0;
    for (size_t row = 0; row < self->rows->count; row++) {
        if (self->rows->outcomes[row].flaky)
            flaky++;
    }
    outcomes_note_flaky(self->batch, flaky, notes);
}

/* Gives the result to the unit's scheduled tests that have none. Returns how many there are. */
static size_t spread_result(const row_maker *self, const char *unit, verdict result) {
    const retecs_history *const planned = self->plan->history;
    size_t reached = 0;
    for (size_t row = 0; row < planned->rows; row++) {
        test_outcome *const outcome = &self->rows->outcomes[row];
        if (outcome->cases || self->plan->ranks[row] == NOT_SCHEDULED)
            continue;
        if (!is_test_within(retecs_history_test_name(planned, planned->test[row]), unit))
            continue;
        *outcome = (test_outcome){.cases = 1, .result = result, .duration = UNTIMED};
        reached++;
    }
    return reached;
}

/* A module that does not load, or a class that is skipped whole, is reported as one case. Its
 * result goes to its planned tests instead. */
static void spread_results_of_units(const row_maker *self, note_list *notes) {
    for (size_t row = self->plan->history->rows; row < self->rows->count; row++) {
        const junit_case *const reported = self->uses[row].first_case;
        test_outcome *const outcome = &self->rows->outcomes[row];
        if (!reported || !reported->stands_for || outcome->result == VERDICT_PASSED)
            continue;

        const char *const unit = names_get(&self->batch->places, reported->stands_for);
        const size_t reached = spread_result(self, unit, outcome->result);
        if (!reached)
            continue;
        outcome->cases = 0;
        if (outcome->result == VERDICT_FAILED) {
            note_add(notes, "'%.120s' failed as a whole, which fails its %s", unit,
                     counted(reached, "planned test").text);
        }
    }
}

static bool ran_beyond_plan(const result_rows *rows, const planned_rows *plan) {
    for (size_t row = 0; row < plan->history->rows; row++) {
        const test_outcome *const outcome = &rows->outcomes[row];
        const bool ran = outcome->cases && outcome->result != VERDICT_SKIPPED;
        if (ran && plan->ranks[row] == NOT_SCHEDULED)
            return true;
    }
    return false;
}

/* Some runners report as skipped every test that they were not asked for. So a skip of a test that
 * the plan left out is a turn only if the run went beyond the plan. */
static bool skip_is_a_turn(const planned_rows *plan, size_t row, bool beyond_plan) {
    const bool has_plan = plan->history->rows > 0;
    if (!has_plan)
        return true;
    const bool is_listed = row < plan->history->rows;
    if (!is_listed)
        return false;
    return plan->ranks[row] != NOT_SCHEDULED || beyond_plan;
}

/* A skipped test counts as having had its turn, and is charged the duration in its report. */
static void settle_skips(result_rows *rows, const planned_rows *plan) {
    const bool beyond_plan = ran_beyond_plan(rows, plan);
    for (size_t row = 0; row < rows->count; row++) {
        test_outcome *const outcome = &rows->outcomes[row];
        if (!outcome->cases || outcome->result != VERDICT_SKIPPED)
            continue;
        outcome->duration = MAX(outcome->duration, 0);
        if (!skip_is_a_turn(plan, row, beyond_plan))
            outcome->cases = 0;
    }
}

static bool make_rows(row_maker *self, pipeline_tests *tests, note_list *notes,
                      retecs_error *error) {
    const junit_batch *const batch = self->batch;
    if (!match_cases(tests, batch, self->targets, error))
        return false;

    /* Matching may add tests, so their number is known only here. */
    self->current_row = allocate(tests->names.count, sizeof *self->current_row, error);
    if (!self->current_row)
        return false;
    for (size_t test = 0; test < tests->names.count; test++)
        self->current_row[test] = LEFT_OUT;
    add_planned_rows(self);
    give_cases_to_rows(self);

    if (!outcomes_add_up(batch, 0, batch->count, self->targets, self->rows->outcomes, error))
        return false;
    note_flaky_rows(self, notes);
    spread_results_of_units(self, notes);
    settle_skips(self->rows, self->plan);
    return true;
}

bool result_rows_make(result_rows *rows, const planned_rows *plan, pipeline_tests *tests,
                      const junit_batch *batch, note_list *notes, retecs_error *error) {
    const size_t most_rows = plan->history->rows + batch->count;
    *rows = (result_rows){
        .test = allocate(most_rows, sizeof *rows->test, error),
        .outcomes = allocate(most_rows, sizeof *rows->outcomes, error),
    };
    row_maker self = {
        .rows = rows,
        .plan = plan,
        .batch = batch,
        .targets = allocate(batch->count, sizeof(case_target), error),
        .uses = allocate(most_rows, sizeof(row_use), error),
    };
    const bool allocated = rows->test && rows->outcomes && self.targets && self.uses;
    const bool ok = allocated && make_rows(&self, tests, notes, error);

    free(self.current_row);
    free(self.uses);
    free(self.targets);
    return ok;
}

void result_rows_free(result_rows *rows) {
    free(rows->test);
    free(rows->outcomes);
}
