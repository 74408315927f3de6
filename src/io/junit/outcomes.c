#include "io/junit/outcomes.h"

#include <stdlib.h>

#include "base/number.h"

typedef struct {
    uint32_t row, name, sitting, index;
} sorted_case;

static int compare_cases(const void *first, const void *second) {
    const sorted_case *const a = first, *const b = second;
    if (a->row != b->row) return a->row < b->row ? -1 : 1;
    if (a->name != b->name) return a->name < b->name ? -1 : 1;
    if (a->sitting != b->sitting) return a->sitting < b->sitting ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

typedef enum { AS_ATTEMPT, AS_JOB, AS_PART } relation;

/* Empties `from` into `to`. */
static void join(test_outcome *to, test_outcome *from, relation how) {
    if (!to->cases) *to = (test_outcome){.result = VERDICT_SKIPPED, .duration = -1};
    const bool recovered = how == AS_ATTEMPT && to->result == VERDICT_FAILED && from->result == VERDICT_PASSED;
    if (recovered || to->result == VERDICT_SKIPPED || from->result == VERDICT_FAILED) to->result = from->result;
    to->flaky |= recovered || from->flaky;
    to->duration = how == AS_JOB || to->duration < 0 || from->duration < 0
                       ? MAX(to->duration, from->duration)
                       : MIN(to->duration + from->duration, LONGEST_DURATION);
    to->cases += from->cases;
    from->cases = 0;
}

bool outcomes_add_up(const junit_batch *batch, size_t first, size_t count, const case_target *targets,
                     test_outcome *outcomes, retecs_error *error) {
    const junit_case *const cases = batch->cases;
    sorted_case *sorted = allocate(count, sizeof *sorted, error);
    if (!sorted) return false;
    size_t used = 0;
    for (uint32_t i = 0; i < count; i++)
        if (targets[i].row != NO_ROW)
            sorted[used++] = (sorted_case){targets[i].row, cases[first + i].name, cases[first + i].sitting, i};
    qsort(sorted, used, sizeof *sorted, compare_cases);
    test_outcome job = {0}, part = {0};
    for (const sorted_case *at = sorted; at < sorted + used; at++) {
        const junit_case *const each = &cases[first + at->index];
        const bool row_ends = at + 1 == sorted + used || at[1].row != at->row;
        const bool part_ends = row_ends || at[1].name != at->name;
        test_outcome *const whole = &outcomes[at->row];
        join(&job, &(test_outcome){1, each->result, each->flaky, each->duration},
             targets[at->index].no_retries ? AS_PART : AS_ATTEMPT);
        if (part_ends || at[1].sitting != at->sitting) join(&part, &job, AS_JOB);
        if (part_ends) join(whole, &part, AS_PART);
        if (!row_ends) continue;
        whole->flaky &= whole->result == VERDICT_PASSED;
        if (whole->flaky && batch->flaky_fails) whole->result = VERDICT_FAILED;
    }
    free(sorted);
    return true;
}

void outcomes_note_flaky(const junit_batch *batch, size_t flaky, note_list *notes) {
    if (flaky)
        note_add(notes, "%s passed on a rerun, counted as %s", counted(flaky, "flaky test").text,
                 batch->flaky_fails ? "failed" : "passed; --flaky fail changes that");
}
