#include "io/junit/outcomes.h"

#include <stdlib.h>

#include "base/number.h"

/* Sorting by these members puts together the cases of a row, within it those of a part, and within
 * that the attempts of a job, in the order in which they were reported. */
typedef struct {
    uint32_t row, name, suite_serial, index;
} sorted_case;

static int compare_cases(const void *first, const void *second) {
    const sorted_case *const a = first;
    const sorted_case *const b = second;
    if (a->row != b->row)
        return a->row < b->row ? -1 : 1;
    if (a->name != b->name)
        return a->name < b->name ? -1 : 1;
    if (a->suite_serial != b->suite_serial)
        return a->suite_serial < b->suite_serial ? -1 : 1;
    if (a->index != b->index)
        return a->index < b->index ? -1 : 1;
    return 0;
}

/* Fills `sorted` with the cases that have a row, and returns how many there are. */
static size_t sort_cases(const junit_batch *batch, size_t first, size_t count,
                         const case_target *targets, sorted_case *sorted) {
    size_t used = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (targets[i].row == LEFT_OUT)
            continue;
        const junit_case *const test_case = &batch->cases[first + i];
        sorted[used++] = (sorted_case){.row = targets[i].row,
                                       .name = test_case->name,
                                       .suite_serial = test_case->suite_serial,
                                       .index = i};
    }
    qsort(sorted, used, sizeof *sorted, compare_cases);
    return used;
}

typedef enum { AS_ATTEMPT, AS_JOB, AS_PART } relation;

/* An unknown duration is negative, so the longer of two is the known one. */
static double joined_duration(double a, double b, relation how) {
    if (how == AS_JOB || a < 0 || b < 0)
        return MAX(a, b);
    return MIN(a + b, LONGEST_DURATION);
}

/* Adds `from` to `to`, and leaves `from` empty. */
static void join(test_outcome *to, test_outcome *from, relation how) {
    if (!to->cases)
        *to = (test_outcome){.result = VERDICT_SKIPPED, .duration = UNTIMED};

    const bool recovered =
        how == AS_ATTEMPT && to->result == VERDICT_FAILED && from->result == VERDICT_PASSED;
    if (recovered || to->result == VERDICT_SKIPPED || from->result == VERDICT_FAILED)
        to->result = from->result;
    if (recovered || from->flaky)
        to->flaky = true;
    to->duration = joined_duration(to->duration, from->duration, how);
    to->cases += from->cases;
    from->cases = 0;
}

static test_outcome outcome_of_case(const junit_case *test_case) {
    return (test_outcome){.cases = 1,
                          .result = test_case->result,
                          .flaky = test_case->flaky,
                          .duration = test_case->duration};
}

/* A test is flaky only if it passed in the end. */
static void settle_flaky(test_outcome *outcome, bool flaky_fails) {
    if (outcome->result != VERDICT_PASSED)
        outcome->flaky = false;
    if (outcome->flaky && flaky_fails)
        outcome->result = VERDICT_FAILED;
}

bool outcomes_add_up(const junit_batch *batch, size_t first, size_t count,
                     const case_target *targets, test_outcome *outcomes, retecs_error *error) {
    sorted_case *const sorted = allocate(count, sizeof *sorted, error);
    if (!sorted)
        return false;
    const size_t used = sort_cases(batch, first, count, targets, sorted);

    test_outcome job = {0};
    test_outcome part = {0};
    for (size_t i = 0; i < used; i++) {
        const sorted_case *const current = &sorted[i];
        const sorted_case *const next = current + 1;
        const bool row_ends = i + 1 == used || next->row != current->row;
        const bool part_ends = row_ends || next->name != current->name;
        const bool job_ends = part_ends || next->suite_serial != current->suite_serial;

        test_outcome attempt = outcome_of_case(&batch->cases[first + current->index]);
        const relation how = targets[current->index].no_retries ? AS_PART : AS_ATTEMPT;
        join(&job, &attempt, how);
        if (job_ends)
            join(&part, &job, AS_JOB);
        if (part_ends)
            join(&outcomes[current->row], &part, AS_PART);
        if (row_ends)
            settle_flaky(&outcomes[current->row], batch->flaky_fails);
    }
    free(sorted);
    return true;
}

void outcomes_note_flaky(const junit_batch *batch, size_t flaky, note_list *notes) {
    if (!flaky)
        return;
    const char *const result = batch->flaky_fails ? "failed" : "passed; --flaky fail changes that";
    note_add(notes, "%s passed on a rerun, counted as %s", counted(flaky, "flaky test").text,
             result);
}
