#include "engine/knowledge.h"

#include <math.h>
#include <stdlib.h>

#include "base/sort.h"

#include "engine/archive.h"

bool knowledge_resolve(retecs_settings *settings, const retecs_history *history,
                       retecs_error *error) {
    if (settings->knowledge == KNOWLEDGE_AUTO) {
        settings->knowledge =
            history->recorded && history->has_results ? KNOWLEDGE_RECORDED : KNOWLEDGE_PAST;
    }
    if (settings->knowledge == KNOWLEDGE_RECORDED && settings->agent->flags & RETECS_REAL_KNOWLEDGE)
        settings->knowledge = KNOWLEDGE_PAST;
    if (settings->knowledge == KNOWLEDGE_RECORDED && !history->recorded) {
        return FAIL(
            error,
            "knowledge 'recorded' needs the columns LastRun and LastResults; use --knowledge past");
    }
    if (history->ran && settings->knowledge != KNOWLEDGE_OBSERVED) {
        return FAIL_USAGE(
            error,
            "knowledge must be 'observed' here: a pipeline has no verdicts of tests it left out");
    }
    return true;
}

test_knowledge *knowledge_new(size_t tests, retecs_error *error) {
    test_knowledge *known = allocate(tests, sizeof *known, error);
    for (size_t test = 0; known && test < tests; test++)
        known[test] = (test_knowledge){NO_PAST, -1, 0, false};
    return known;
}

double knowledge_usual_duration(const test_knowledge *tests, size_t count) {
    double *const known = allocate(count, sizeof *known, NULL);
    size_t found = 0;
    for (size_t test = 0; known && test < count; test++) {
        if (tests[test].estimate >= 0)
            known[found++] = tests[test].estimate;
    }
    uint32_t *const order = known ? sorted_indices(known, found, ASCENDING) : NULL;
    const double median = !order ? NAN : found ? known[order[found / 2]] : 1;
    free(order);
    free(known);
    return median;
}

void knowledge_remember(test_knowledge *tests, const retecs_record *record, const double *measured,
                        size_t cycle, bool only_scheduled) {
    for (size_t row = 0; row < record->count; row++) {
        if (only_scheduled && !record->rank[row])
            continue;
        test_knowledge *test = &tests[record->rows[row].test];
        past_append(&test->past, record->failed[row]);
        test->past.last_run = (double)cycle;
        test->failing = record->failed[row];
        test->past.last_failure = record->failed[row] ? (uint32_t)cycle : test->past.last_failure;
        /* The estimate jumps up to a slow run, and sinks a quarter of the way to a fast one. */
        const double sunk = test->estimate - (test->estimate - measured[row]) / 4;
        if (measured[row] >= 0)
            test->estimate = MAX(measured[row], sunk);
    }
}

void knowledge_forget_hangs(test_knowledge *tests, const retecs_record *record,
                            const double *measured) {
    const double budget = record->metrics.budget;
    for (size_t row = 0; row < record->count; row++) {
        test_knowledge *const test = &tests[record->rows[row].test];
        if (record->rank[row] && test->estimate > budget && measured[row] >= 0 &&
            measured[row] <= budget)
            test->estimate = measured[row];
    }
}

/* For an agent that was saved without them. It cannot tell a test that has never run from one that
 * it does not know. */
static void infer_waits(test_knowledge *tests, size_t count, size_t age) {
    for (test_knowledge *test = tests; test < tests + count; test++) {
        test->waits = test->past.runs
                          ? (uint32_t)CLAMP((double)age - test->past.last_run, 0, (double)age)
                          : 0;
    }
}

void knowledge_transfer(test_knowledge *tests, size_t age, retecs_archive *archive) {
    const size_t stride = sizeof *tests;
    retecs_past *const past = &tests->past;
    retecs_archive_per_test(archive, "test_results", RETECS_U64, &past->results, stride);
    retecs_archive_per_test(archive, "test_last_run", RETECS_DOUBLE, &past->last_run, stride);
    retecs_archive_per_test(archive, "test_failure_places", RETECS_DOUBLE, &past->failure_places,
                            stride);
    retecs_archive_per_test(archive, "test_runs", RETECS_U32, &past->runs, stride);
    retecs_archive_per_test(archive, "test_failures", RETECS_U32, &past->failures, stride);
    retecs_archive_per_test(archive, "test_since_failure", RETECS_U32, &past->since_failure,
                            stride);
    retecs_archive_per_test(archive, "test_last_failure", RETECS_U32, &past->last_failure, stride);
    retecs_archive_per_test(archive, "test_duration", RETECS_DOUBLE, &tests->estimate, stride);
    if (archive->holds && !archive->holds(archive, "test_waits")) {
        infer_waits(tests, archive->tests, age);
    } else {
        retecs_archive_per_test(archive, "test_waits", RETECS_U32, &tests->waits, stride);
    }
    if (!archive->holds || archive->holds(archive, "test_failing")) {
        retecs_archive_per_test(archive, "test_failing", RETECS_U32, &tests->failing, stride);
        return;
    }
    for (test_knowledge *test = tests; test < tests + archive->tests; test++)
        test->failing = test->past.runs && test->past.results & 1;
}
