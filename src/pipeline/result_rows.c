#include "pipeline/result_rows.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"

typedef struct {
    uint32_t next;           /* the same test's next planned row, or NO_ROW */
    const junit_case *first; /* of the cases that it was given */
} row_use;

/* A test that is planned twice takes a result for each time. Without a plan, a table's repeats stay rows, as they do
 * in a history. */
static void give_rows(result_rows *rows, const planned_rows *plan, const junit_batch *batch, case_target *targets,
                      uint32_t *row_of, row_use *uses) {
    for (size_t place = rows->count = plan->history->rows; place-- > 0;) {
        const uint32_t row = plan->order[place], test = rows->test[row] = plan->history->test[row];
        uses[row].next = row_of[test];
        row_of[test] = row;
    }
    for (size_t i = 0; i < batch->count; i++) {
        const junit_case *const each = &batch->cases[i];
        const uint32_t test = targets[i].row;
        if (test == NO_ROW) continue;
        uint32_t row = row_of[test];
        const junit_case *const first = row == NO_ROW ? NULL : uses[row].first;
        if (first && first->name == each->name && uses[row].next != NO_ROW)
            row = uses[row].next;
        else if (first && first->name == each->name && first->report == each->report && each->from_table &&
                 !plan->history->rows)
            row = NO_ROW;
        if (row == NO_ROW) {
            row = (uint32_t)rows->count++;
            rows->test[row] = test;
            uses[row].next = NO_ROW;
        }
        if (!uses[row].first) uses[row].first = each;
        targets[i].row = row_of[test] = row;
    }
}

/* A module that does not load, or a class that is skipped whole, is one case. It goes for its planned tests. */
static void spread_outcomes(result_rows *rows, const planned_rows *plan, const junit_batch *batch, const row_use *uses,
                            note_list *notes) {
    const retecs_history *const planned = plan->history;
    for (size_t from = planned->rows; from < rows->count; from++) {
        test_outcome *const whole = &rows->outcomes[from];
        if (!uses[from].first || !uses[from].first->stands_for || whole->result == VERDICT_PASSED) continue;
        const char *const unit = names_get(&batch->places, uses[from].first->stands_for);
        size_t reached = 0;
        for (size_t row = 0; row < planned->rows; row++) {
            if (rows->outcomes[row].cases || plan->ranks[row] == NOT_SCHEDULED ||
                !is_test_within(retecs_history_test_name(planned, planned->test[row]), unit))
                continue;
            rows->outcomes[row] = (test_outcome){.cases = 1, .result = whole->result, .duration = -1};
            reached++;
        }
        if (reached) whole->cases = 0;
        if (reached && whole->result == VERDICT_FAILED)
            note_add(notes, "'%.120s' failed as a whole, which fails its %s", unit,
                     counted(reached, "planned test").text);
    }
}

/* A skip is a turn, and costs what it is reported to. But some runners report all that they were not asked for as
 * skipped, so a test that the plan left out had a turn only if the run went beyond the plan. */
static void settle_skips(result_rows *rows, const planned_rows *plan) {
    const size_t planned = plan->history->rows;
    bool beyond_plan = false;
    for (size_t row = 0; row < planned; row++)
        beyond_plan |= plan->ranks[row] == NOT_SCHEDULED && rows->outcomes[row].cases &&
                       rows->outcomes[row].result != VERDICT_SKIPPED;
    for (size_t row = 0; row < rows->count; row++) {
        test_outcome *const outcome = &rows->outcomes[row];
        if (!outcome->cases || outcome->result != VERDICT_SKIPPED) continue;
        outcome->duration = MAX(outcome->duration, 0);
        if (planned && (row >= planned || (plan->ranks[row] == NOT_SCHEDULED && !beyond_plan))) outcome->cases = 0;
    }
}

bool result_rows_make(result_rows *rows, const planned_rows *plan, pipeline_tests *tests, const junit_batch *batch,
                      note_list *notes, retecs_error *error) {
    const size_t most = plan->history->rows + batch->count;
    *rows = (result_rows){0, allocate(most, sizeof *rows->test, error), allocate(most, sizeof *rows->outcomes, error)};
    case_target *targets = allocate(batch->count, sizeof *targets, error);
    row_use *uses = allocate(most, sizeof *uses, error);
    bool ok = rows->test && rows->outcomes && targets && uses && match_cases(tests, batch, targets, error);
    uint32_t *row_of = ok ? allocate(tests->names.count, sizeof *row_of, error) : NULL;
    if (row_of) {
        memset(row_of, 0xFF, tests->names.count * sizeof *row_of);
        give_rows(rows, plan, batch, targets, row_of, uses);
    }
    ok = row_of && outcomes_add_up(batch, 0, batch->count, targets, rows->outcomes, error);
    if (ok) {
        size_t flaky = 0;
        for (size_t row = 0; row < rows->count; row++) flaky += rows->outcomes[row].flaky;
        outcomes_note_flaky(batch, flaky, notes);
        spread_outcomes(rows, plan, batch, uses, notes);
        settle_skips(rows, plan);
    }
    free(row_of);
    free(uses);
    free(targets);
    return ok;
}

void result_rows_free(result_rows *rows) {
    free(rows->test);
    free(rows->outcomes);
}
