#include "pipeline/retries.h"

#include <stdlib.h>

enum { RETRY_WITHIN_CYCLES = 5 };

bool awaits_retry(const retecs_run *run, const plan_request *request, size_t row) {
    const bool has_budget = run->record.metrics.budget > 0;
    if (!has_budget || !packing_too_long(request->packing, (uint32_t)row))
        return false;
    return request->sources[row] != DURATION_GIVEN && !request->forced[row];
}

size_t cycles_until_retry(const retecs_run *run, size_t row) {
    const size_t max_wait = run->scene.settings->max_wait;
    const size_t within = max_wait ? MIN(max_wait, RETRY_WITHIN_CYCLES) : RETRY_WITHIN_CYCLES;
    const size_t waited = (size_t)run->turns.waits[row] + 1;
    return waited < within ? within - waited : 0;
}

/* How many tests with an estimated duration this cycle retries. Many that hung at once are spread
 * over the cycles that are left. */
static size_t share_of_this_cycle(const retecs_run *run, const plan_request *request,
                                  const uint32_t *queue) {
    size_t queued = 0;
    size_t share = 0;
    for (size_t place = 0; place < run->record.count; place++) {
        const uint32_t row = queue[place];
        if (!awaits_retry(run, request, row) || request->sources[row] != DURATION_ESTIMATED)
            continue;
        queued++;
        const size_t cycles_left = cycles_until_retry(run, row) + 1;
        share = MAX(share, queued / cycles_left);
    }
    return share;
}

/* `queue` has the rows, the longest waiting first. */
static void take_due_retries(const retecs_run *run, const plan_request *request,
                             const uint32_t *queue) {
    const retecs_record *const record = &run->record;
    size_t retries_left[] = {
        [DURATION_ESTIMATED] = share_of_this_cycle(run, request, queue),
        /* A default duration may stand for thousands of tests, and one run of them corrects it. */
        [DURATION_DEFAULT] = 1,
    };
    for (size_t place = 0; place < record->count; place++) {
        const uint32_t row = queue[place];
        if (!awaits_retry(run, request, row) || record->rank[row])
            continue;

        const duration_source origin = request->sources[row];
        const bool may_go_now = origin == DURATION_ESTIMATED || cycles_until_retry(run, row) == 0;
        const bool is_due = may_go_now && retries_left[origin] > 0;
        /* An empty plan has no results, so no cycle would pass and no retry would ever come. */
        const bool plan_is_empty = record->metrics.scheduled == 0;
        if (!is_due && !plan_is_empty)
            continue;

        if (retries_left[origin] > 0)
            retries_left[origin]--;
        packing_take(request->packing, row, ON_TOP);
    }
}

bool retries_add(retecs_run *run, const plan_request *request, retecs_error *error) {
    const size_t rows = run->record.count;
    for (size_t row = 0; row < rows; row++)
        run->turns.keys[row] = run->turns.waits[row];
    uint32_t *const queue = sorted_indices(run->turns.keys, rows, DESCENDING);
    if (!queue)
        return FAIL_MEMORY(error);

    take_due_retries(run, request, queue);
    free(queue);
    return true;
}
