#include "engine/knowledge.h"

#include <math.h>
#include <stdlib.h>

#include "base/sort.h"
#include "engine/archive.h"

bool knowledge_resolve(retecs_settings *settings, const retecs_history *history,
                       retecs_error *error) {
    if (settings->knowledge == KNOWLEDGE_AUTO) {
        const bool has_recorded_results = history->recorded && history->has_results;
        settings->knowledge = has_recorded_results ? KNOWLEDGE_RECORDED : KNOWLEDGE_PAST;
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
    test_knowledge *const known = allocate(tests, sizeof *known, error);
    if (!known)
        return NULL;
    for (size_t test = 0; test < tests; test++)
        known[test] = (test_knowledge){.past = NO_PAST, .estimate = -1};
    return known;
}

/* Of an even count, it is the higher of the middle two. NaN if out of memory. */
static double median_of(const double *values, size_t count) {
    uint32_t *const order = sorted_indices(values, count, ASCENDING);
    if (!order)
        return NAN;
    const double median = values[order[count / 2]];
    free(order);
    return median;
}

double knowledge_usual_duration(const test_knowledge *tests, size_t count) {
    double *const estimates = allocate(count, sizeof *estimates, NULL);
    if (!estimates)
        return NAN;

    size_t found = 0;
    for (size_t test = 0; test < count; test++) {
        if (tests[test].estimate >= 0)
            estimates[found++] = tests[test].estimate;
    }
    const double usual = found ? median_of(estimates, found) : 1;
    free(estimates);
    return usual;
}

/* The estimate jumps up to a slow run, and sinks a quarter of the way to a fast one. */
static double next_estimate(double estimate, double measured) {
    const double sunk = estimate - (estimate - measured) / 4;
    return MAX(measured, sunk);
}

void knowledge_remember(test_knowledge *tests, const retecs_record *record, const double *measured,
                        size_t cycle, bool only_scheduled) {
    for (size_t row = 0; row < record->count; row++) {
        if (only_scheduled && !record->rank[row])
            continue;

        test_knowledge *const test = &tests[record->rows[row].test];
        const uint8_t failed = record->failed[row];
        past_append(&test->past, failed);
        test->past.last_run = (double)cycle;
        test->failing = failed;
        if (failed)
            test->past.last_failure = (uint32_t)cycle;
        if (measured[row] >= 0)
            test->estimate = next_estimate(test->estimate, measured[row]);
    }
}

void knowledge_forget_hangs(test_knowledge *tests, const retecs_record *record,
                            const double *measured) {
    const double budget = record->metrics.budget;
    for (size_t row = 0; row < record->count; row++) {
        test_knowledge *const test = &tests[record->rows[row].test];
        if (!record->rank[row])
            continue;
        const bool ran_within_budget = measured[row] >= 0 && measured[row] <= budget;
        if (ran_within_budget && test->estimate > budget)
            test->estimate = measured[row];
    }
}

/* Works out the waits of an agent that was saved without them. A test that has never run gets none,
 * since it cannot be told from a test that the agent does not know. */
static void infer_waits(test_knowledge *tests, size_t count, size_t age) {
    for (test_knowledge *test = tests; test < tests + count; test++) {
        const double since_last_run = (double)age - test->past.last_run;
        if (test->past.runs) {
            test->waits = (uint32_t)CLAMP(since_last_run, 0, (double)age);
        } else {
            test->waits = 0;
        }
    }
}

/* Works out `failing` for an agent that was saved without it. */
static void infer_failing(test_knowledge *tests, size_t count) {
    for (test_knowledge *test = tests; test < tests + count; test++)
        test->failing = test->past.runs && (test->past.results & 1);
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

    if (archive_has_field(archive, "test_waits")) {
        retecs_archive_per_test(archive, "test_waits", RETECS_U32, &tests->waits, stride);
    } else {
        infer_waits(tests, archive->tests, age);
    }

    if (archive_has_field(archive, "test_failing")) {
        retecs_archive_per_test(archive, "test_failing", RETECS_U32, &tests->failing, stride);
    } else {
        infer_failing(tests, archive->tests);
    }
}
