#include "pipeline/retries.h"

#include <stdlib.h>

#include "engine/scheduler.h"

enum { RETRY_WITHIN = 5 };

bool awaits_retry(const retecs_run *run, const plan_request *request, size_t row) {
    return run->record.metrics.budget > 0 && packing_too_long(request->packed, (uint32_t)row) &&
           request->sources[row] != DURATION_GIVEN && !request->forced[row];
}

size_t cycles_until_retry(const retecs_run *run, size_t row) {
    const size_t max_wait = run->scene.settings->max_wait;
    const size_t within = max_wait ? MIN(max_wait, RETRY_WITHIN) : RETRY_WITHIN;
    return within - MIN(within, (size_t)run->turns.waits[row] + 1);
}

/* Many that hung at once are spread over the cycles that are left. */
static size_t share_of_this_cycle(const retecs_run *run, const plan_request *request, const uint32_t *longest_waiting) {
    size_t queued = 0, share = 0;
    for (size_t place = 0; place < run->record.count; place++) {
        const uint32_t row = longest_waiting[place];
        if (!awaits_retry(run, request, row) || request->sources[row] != DURATION_ESTIMATED) continue;
        queued++;
        share = MAX(share, queued / (cycles_until_retry(run, row) + 1));
    }
    return share;
}

bool retries_add(retecs_run *run, const plan_request *request, retecs_error *error) {
    retecs_record *const record = &run->record;
    for (size_t row = 0; row < record->count; row++) run->turns.keys[row] = run->turns.waits[row];
    uint32_t *queue = sorted_indices(run->turns.keys, record->count, DESCENDING);
    if (!queue) return FAIL_MEMORY(error);

    /* A default duration may stand for thousands of tests, and one run of them corrects it. */
    size_t left[] = {[DURATION_ESTIMATED] = share_of_this_cycle(run, request, queue), [DURATION_DEFAULT] = 1};
    for (size_t place = 0; place < record->count; place++) {
        const uint32_t row = queue[place];
        if (!awaits_retry(run, request, row) || record->rank[row]) continue;
        const uint8_t origin = request->sources[row];
        const bool due = left[origin] && (origin == DURATION_ESTIMATED || !cycles_until_retry(run, row));
        /* An empty plan has no results, so no cycle would pass and no retry would ever come. */
        if (!due && record->metrics.scheduled) continue;
        left[origin] -= left[origin] > 0;
        packing_take(request->packed, row, ON_TOP);
    }

    free(queue);
    return true;
}
