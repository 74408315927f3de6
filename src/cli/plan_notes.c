#include "cli/plan_notes.h"

#include <stdlib.h>

#include "cli/command.h"
#include "pipeline/retries.h"

enum { MOST_NAMED = 10 };

static void name_too_long(const retecs_run *run, const plan_request *request, size_t row) {
    const retecs_record *const record = &run->record;
    char fate[80] = "";
    if (record->rank[row])
        text_append(fate, sizeof fate, "it is tried now, %son top of the budget", request->suite ? "" : "last and ");
    else if (!awaits_retry(run, request, row))
        text_append(fate, sizeof fate, "only --always can run it");
    else if (request->sources[row] == DURATION_DEFAULT)
        text_append(fate, sizeof fate, "that is the guess of --default-duration");
    else
        text_append(fate, sizeof fate, "it will be tried again within %s",
                    counted(cycles_until_retry(run, row), "cycle").text);
    const double own = record->rows[row].duration;
    print_note("note: '%.200s' is expected to take %.6g s, %slonger than the whole budget; %s",
               retecs_history_test_name(run->history, record->rows[row].test), own,
               own > record->metrics.budget ? "" : "and with what it needs ", fate);
}

/* Those that run come first, since they explain a cycle that takes too long. */
static void note_too_long(const retecs_run *run, const plan_request *request) {
    const retecs_record *const record = &run->record;
    size_t count = 0;
    for (int runs = 1; runs >= 0; runs--)
        for (size_t row = 0; row < record->count; row++)
            if (packing_too_long(request->packed, (uint32_t)row) && !request->forced[row] &&
                (record->rank[row] != 0) == runs && count++ < MOST_NAMED)
                name_too_long(run, request, row);
    if (count > MOST_NAMED)
        print_note("note: the same holds for %s; --format json names them",
                   counted(count - MOST_NAMED, "more test").text);
}

static void note_failures_left_out(const retecs_run *run) {
    const retecs_record *const record = &run->record;
    size_t count = 0;
    for (size_t row = 0; row < record->count; row++)
        if (!record->rank[row] && run->known[record->rows[row].test].failing && count++ < MOST_NAMED)
            print_note("warning: '%.200s' failed when it last ran and is left out, so this run can be green in spite "
                       "of it; --always-failed runs it",
                       retecs_history_test_name(run->history, record->rows[row].test));
    if (count > MOST_NAMED)
        print_note("warning: the same holds for %s; --format json names them",
                   counted(count - MOST_NAMED, "more test").text);
}

static void note_max_wait(const retecs_run *run, const plan_request *request) {
    const retecs_settings *const settings = run->scene.settings;
    uint8_t *guessed = allocate(run->record.count, 1, NULL);
    for (size_t row = 0; guessed && row < run->record.count; row++)
        guessed[row] = request->sources[row] == DURATION_DEFAULT;
    const wait_shortfall shortfall = turns_shortfall(&run->turns, &run->record, settings, guessed);
    free(guessed);
    char why[256] = "";
    shortfall_explain(&shortfall, settings->max_wait, why, sizeof why);
    if (shortfall.late)
        print_note("note: --max-wait %zu is not kept: %s found no room.%s", settings->max_wait,
                   counted(shortfall.late, "overdue test").text, why);
    else if (why[0])
        print_note("note: --max-wait %zu will not be kept.%s", settings->max_wait, why);
}

void print_plan_notes(const retecs_run *run, const plan_request *request, size_t cycle) {
    const retecs_record *const record = &run->record;
    const double allowed = record->metrics.budget * (double)run->scene.settings->workers;
    size_t guessed = 0;
    double forced = 0;
    for (size_t row = 0; row < record->count; row++) {
        guessed += request->sources[row] == DURATION_DEFAULT;
        if (request->forced[row]) forced += record->rows[row].duration;
    }
    print_note("cycle %zu: %zu of %s planned, %.6g of %.6g s", cycle, record->metrics.scheduled,
               counted(record->count, "test").text, record->metrics.used, allowed);
    if (guessed)
        print_note("note: %s without a known duration counted as %.6g s", counted(guessed, "test").text,
                   request->default_duration);
    if (packing_overhead(request->packed) > 0)
        print_note("note: the setup that every test needs takes %.6g s, longer than the budget, and comes on top of it",
                   packing_overhead(request->packed));
    note_too_long(run, request);
    note_failures_left_out(run);
    note_max_wait(run, request);
    if (forced > allowed * (1 + 1e-9))
        print_note("note: the tests forced by --always%s exceed the budget",
                   request->always_failed ? " and --always-failed" : "");
}
