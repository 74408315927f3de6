#include "cli/plan_notes.h"

#include <stdlib.h>

#include "cli/command.h"
#include "io/text/text.h"
#include "pipeline/pipeline.h"
#include "pipeline/retries.h"

/* Notes of one kind name at most this many tests, and only count the rest. */
enum { MOST_NAMED = 10 };

/* A sum of durations may pass the budget by this share, from rounding alone. */
static const double ROUNDING_TOLERANCE = 1e-9;

static const char *test_name(const retecs_run *run, size_t row) {
    return retecs_history_test_name(run->history, run->record.rows[row].test);
}

static void note_unnamed(const char *kind, size_t count) {
    if (count > MOST_NAMED) {
        print_note("%s: the same holds for %s; --format json names them", kind,
                   counted(count - MOST_NAMED, "more test").text);
    }
}

/* Says what becomes of a test that is longer than the budget. */
static void describe_fate(const retecs_run *run, const plan_request *request, size_t row,
                          char *text, size_t size) {
    if (run->record.rank[row]) {
        const char *const when = request->suite ? "" : "last and ";
        text_append(text, size, "it is tried now, %son top of the budget", when);
    } else if (!awaits_retry(run, request, row)) {
        text_append(text, size, "only --always can run it");
    } else if (request->sources[row] == DURATION_DEFAULT) {
        text_append(text, size, "that is the guess of --default-duration");
    } else {
        text_append(text, size, "it will be tried again within %s",
                    counted(cycles_until_retry(run, row), "cycle").text);
    }
}

static void name_too_long(const retecs_run *run, const plan_request *request, size_t row) {
    char fate[80] = "";
    describe_fate(run, request, row, fate, sizeof fate);
    const double duration = run->record.rows[row].duration;
    const bool is_too_long_alone = duration > run->record.metrics.budget;
    const char *const with_needs = is_too_long_alone ? "" : "and with what it needs ";
    print_note("note: '%.200s' is expected to take %.6g s, %slonger than the whole budget; %s",
               test_name(run, row), duration, with_needs, fate);
}

/* Goes through the tests that are too long and are either scheduled or left out, and adds them to
 * `count`. */
static void name_all_too_long(const retecs_run *run, const plan_request *request, bool scheduled,
                              size_t *count) {
    for (size_t row = 0; row < run->record.count; row++) {
        const bool is_scheduled = run->record.rank[row] != 0;
        if (is_scheduled != scheduled || request->forced[row])
            continue;
        if (!packing_too_long(request->packing, (uint32_t)row))
            continue;
        if (*count < MOST_NAMED)
            name_too_long(run, request, row);
        *count += 1;
    }
}

/* The tests that are scheduled come first, since they explain a cycle that takes too long. */
static void note_too_long(const retecs_run *run, const plan_request *request) {
    size_t count = 0;
    name_all_too_long(run, request, true, &count);
    name_all_too_long(run, request, false, &count);
    note_unnamed("note", count);
}

static void note_failures_left_out(const retecs_run *run) {
    const retecs_record *const record = &run->record;
    size_t count = 0;
    for (size_t row = 0; row < record->count; row++) {
        if (record->rank[row] || !run->known[record->rows[row].test].failing)
            continue;
        if (count < MOST_NAMED) {
            print_note("warning: '%.200s' failed when it last ran and is left out, so this run can "
                       "be green in spite of it; --always-failed runs it",
                       test_name(run, row));
        }
        count++;
    }
    note_unnamed("warning", count);
}

/* Marks the rows whose duration is a guess. The caller frees the marks, which are NULL if memory
 * runs out. */
static uint8_t *mark_guessed(const plan_request *request, size_t rows) {
    uint8_t *const guessed = allocate(rows, sizeof *guessed, NULL);
    if (!guessed)
        return NULL;
    for (size_t row = 0; row < rows; row++)
        guessed[row] = request->sources[row] == DURATION_DEFAULT;
    return guessed;
}

static void note_max_wait(const retecs_run *run, const plan_request *request) {
    const retecs_settings *const settings = run->scene.settings;
    uint8_t *const guessed = mark_guessed(request, run->record.count);
    const wait_shortfall shortfall = turns_shortfall(&run->turns, &run->record, settings, guessed);
    free(guessed);

    char why[256] = "";
    shortfall_explain(&shortfall, settings->max_wait, why, sizeof why);
    if (shortfall.late) {
        print_note("note: --max-wait %zu is not kept: %s found no room.%s", settings->max_wait,
                   counted(shortfall.late, "overdue test").text, why);
    } else if (why[0]) {
        print_note("note: --max-wait %zu will not be kept.%s", settings->max_wait, why);
    }
}

void print_plan_notes(const retecs_run *run, const plan_request *request, size_t cycle) {
    const retecs_record *const record = &run->record;
    const double allowed = record->metrics.budget * (double)run->scene.settings->workers;
    size_t guessed = 0;
    double forced_time = 0;
    for (size_t row = 0; row < record->count; row++) {
        if (request->sources[row] == DURATION_DEFAULT)
            guessed++;
        if (request->forced[row])
            forced_time += record->rows[row].duration;
    }

    print_note("cycle %zu: %zu of %s planned, %.6g of %.6g s", cycle, record->metrics.scheduled,
               counted(record->count, "test").text, record->metrics.used, allowed);
    if (guessed) {
        print_note("note: %s without a known duration counted as %.6g s",
                   counted(guessed, "test").text, request->default_duration);
    }
    if (packing_overhead(request->packing) > 0) {
        print_note("note: the setup that every test needs takes %.6g s, longer than the budget, "
                   "and comes on top of it",
                   packing_overhead(request->packing));
    }
    note_too_long(run, request);
    note_failures_left_out(run);
    note_max_wait(run, request);
    if (forced_time > allowed * (1 + ROUNDING_TOLERANCE)) {
        const char *const other_flag = request->always_failed ? " and --always-failed" : "";
        print_note("note: the tests forced by --always%s exceed the budget", other_flag);
    }
}
