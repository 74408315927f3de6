#include "io/junit/junit_batch.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/number.h"
#include "base/sort.h"
#include "io/csv/dates.h"

enum { MOST_FILE_NOTES = 10 };

bool junit_start_report(junit_batch *batch, junit_case *blank, retecs_error *error) {
    batch->last_report++;
    batch->last_suite_serial++;
    *blank = (junit_case){.parent = NO_NAME,
                          .cycle = batch->cycle,
                          .report = batch->last_report,
                          .suite_serial = batch->last_suite_serial,
                          .duration = UNTIMED,
                          .with_comma = NAN};

    /* The empty text must be the first of the places, so that its number is 0. */
    if (names_add(&batch->places, "", 0) == NO_NAME)
        return FAIL_MEMORY(error);
    return true;
}

bool junit_add_case(junit_batch *batch, const junit_case *added, retecs_error *error) {
    if (batch->count == MOST_ROWS)
        return FAIL(error, "there are more test cases than the limit of %d", MOST_ROWS);
    if (!RESERVE(batch->cases, batch->capacity, batch->count + 1))
        return FAIL_MEMORY(error);
    batch->cases[batch->count++] = *added;
    return true;
}

void junit_note_file(junit_batch *batch, const char *path, const char *format, ...) {
    batch->file_notes++;
    if (batch->file_notes > MOST_FILE_NOTES)
        return;

    char text[sizeof batch->notes.text[0]];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    note_add(&batch->notes, "%s: %s", source_name(path), text);
}

void junit_finish_notes(junit_batch *batch) {
    if (batch->file_notes > MOST_FILE_NOTES) {
        note_add(&batch->notes, "%s on files left out",
                 counted(batch->file_notes - MOST_FILE_NOTES, "more note").text);
    }
    if (batch->other_files) {
        note_add(&batch->notes, "%s passed over: no test results",
                 counted(batch->other_files, "XML file").text);
    }
}

bool junit_add_timestamp(junit_batch *batch, const char *text, retecs_error *error) {
    double seconds;
    if (!date_parse(text, DAY_FIRST, &seconds))
        return true;
    if (seconds <= 0)
        return true; /* runners write year 1 for "unknown" */

    if (!RESERVE(batch->started, batch->started_capacity, (size_t)batch->cycle + 1))
        return FAIL_MEMORY(error);
    while (batch->dated <= batch->cycle)
        batch->started[batch->dated++] = 0;

    double *const started = &batch->started[batch->cycle];
    *started = *started > 0 ? MIN(*started, seconds) : seconds;
    return true;
}

size_t junit_first_out_of_order(const junit_batch *batch) {
    double latest = 0;
    for (size_t cycle = 0; cycle < batch->dated; cycle++) {
        const double started = batch->started[cycle];
        if (started > 0 && started < latest)
            return cycle + 1;
        latest = MAX(latest, started);
    }
    return 0;
}

/* Gives each case the time at which its cycle started. */
static bool find_case_times(const junit_batch *batch, double *times, retecs_error *error) {
    for (size_t i = 0; i < batch->count; i++) {
        const uint32_t cycle = batch->cases[i].cycle;
        times[i] = cycle < batch->dated ? batch->started[cycle] : 0;
        if (times[i] <= 0) {
            return FAIL(error, "cycle %u has no timestamp, so --order timestamps cannot place it",
                        cycle + 1);
        }
    }
    return true;
}

/* Puts the cases in the given order, and numbers their cycles anew. */
static bool reorder_cases(junit_batch *batch, const uint32_t *order, retecs_error *error) {
    junit_case *const sorted = allocate(batch->count, sizeof *sorted, error);
    if (!sorted)
        return false;

    uint32_t cycle = 0;
    for (size_t i = 0; i < batch->count; i++) {
        sorted[i] = batch->cases[order[i]];
        if (i > 0 && sorted[i].cycle != batch->cases[order[i - 1]].cycle)
            cycle++;
        sorted[i].cycle = cycle;
    }

    free(batch->cases);
    batch->cases = sorted;
    batch->capacity = batch->count;
    batch->dated = 0; /* the timestamps went by the old numbers */
    return true;
}

/* `times` is room for a time for each case. */
static bool sort_cases_by_time(junit_batch *batch, double *times, retecs_error *error) {
    if (!find_case_times(batch, times, error))
        return false;
    uint32_t *const order = sorted_indices(times, batch->count, ASCENDING);
    if (!order)
        return FAIL_MEMORY(error);
    const bool ok = reorder_cases(batch, order, error);
    free(order);
    return ok;
}

bool junit_order_by_time(junit_batch *batch, retecs_error *error) {
    double *const times = allocate(batch->count, sizeof *times, error);
    if (!times)
        return false;
    const bool ok = sort_cases_by_time(batch, times, error);
    free(times);
    return ok;
}

void junit_free(junit_batch *batch) {
    names_free(&batch->names);
    names_free(&batch->places);
    free(batch->cases);
    free(batch->started);
}
