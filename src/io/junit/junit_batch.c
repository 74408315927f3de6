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
    *blank = (junit_case){.parent = NO_NAME,
                          .cycle = batch->cycle,
                          .report = ++batch->reports,
                          .sitting = ++batch->sittings,
                          .duration = -1,
                          .with_comma = NAN};
    return names_add(&batch->places, "", 0) != NO_NAME || FAIL_MEMORY(error);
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
    if (batch->file_notes++ >= MOST_FILE_NOTES)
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
    if (!date_parse(text, DAY_FIRST, &seconds) || seconds <= 0)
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
        if (batch->started[cycle] > 0 && batch->started[cycle] < latest)
            return cycle + 1;
        latest = MAX(latest, batch->started[cycle]);
    }
    return 0;
}

bool junit_order_by_time(junit_batch *batch, retecs_error *error) {
    double *times = allocate(batch->count, sizeof *times, error);
    bool ok = times != NULL;
    for (size_t i = 0; ok && i < batch->count; i++) {
        const uint32_t cycle = batch->cases[i].cycle;
        times[i] = cycle < batch->dated ? batch->started[cycle] : 0;
        ok = times[i] > 0 ||
             FAIL(error, "cycle %u has no timestamp, so --order timestamps cannot place it",
                  cycle + 1);
    }
    uint32_t *order = ok ? sorted_indices(times, batch->count, ASCENDING) : NULL;
    junit_case *sorted = order ? allocate(batch->count, sizeof *sorted, NULL) : NULL;
    ok = ok && (sorted || FAIL_MEMORY(error));
    for (uint32_t i = 0, cycle = 0; ok && i < batch->count; i++) {
        cycle += i && batch->cases[order[i]].cycle != batch->cases[order[i - 1]].cycle;
        sorted[i] = batch->cases[order[i]];
        sorted[i].cycle = cycle;
    }
    if (ok) {
        free(batch->cases);
        batch->cases = sorted;
        batch->capacity = batch->count;
        batch->dated = 0;
    }
    free(order);
    free(times);
    return ok;
}

void junit_free(junit_batch *batch) {
    names_free(&batch->names);
    names_free(&batch->places);
    free(batch->cases);
    free(batch->started);
}
