#include "io/junit/report_times.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "base/strings.h"

static bool read_seconds(const report_times *times, table_cell cell, decimal_mark mark,
                         double *seconds) {
    bool has_unit;
    if (!duration_parse(cell.text, cell.length, mark, seconds, &has_unit))
        return false;
    if (!has_unit)
        *seconds = duration_in_seconds(*seconds, times->options->duration_unit);
    return true;
}

/* Runners write these words when they have no time to report. */
static bool means_no_time(const char *text) {
    const short_text word = short_format(" %s ", text);
    return contains_ignoring_case(" nan -nan inf infinity undefined null none n/a ", word.text);
}

bool report_times_read_case(report_times *times, const char *text, junit_case *test_case,
                            retecs_error *error) {
    const table_cell cell = cell_trim((table_cell){text, strlen(text)});
    double with_point;
    double with_comma;
    const bool point_fits = read_seconds(times, cell, POINT_MARK, &with_point);
    const bool comma_fits = read_seconds(times, cell, COMMA_MARK, &with_comma);

    if (point_fits && comma_fits) {
        test_case->duration = with_point;
        if (with_point != with_comma && strchr(text, ','))
            test_case->with_comma = with_comma;
    } else if (point_fits) {
        test_case->duration = with_point;
        times->needs_point = true;
    } else if (comma_fits) {
        test_case->duration = with_comma;
        times->needs_comma = true;
    } else if (!cell.length || means_no_time(text)) {
        return true;
    } else {
        return FAIL(error, "the time '%.60s' is not a duration", text);
    }

    if (test_case->duration > LONGEST_DURATION)
        return FAIL(error, "the time '%.60s' is above the limit of 1e18", text);
    return true;
}

void report_times_doubt(report_times *times, const char *text, size_t line) {
    times->doubtful.line = line;
    snprintf(times->doubtful.text, sizeof times->doubtful.text, "%s", text);
}

double report_times_read_suite(const report_times *times, const char *text) {
    double seconds;
    if (!read_seconds(times, (table_cell){text, strlen(text)}, POINT_MARK, &seconds))
        return UNTIMED;
    return seconds > LONGEST_DURATION ? UNTIMED : seconds;
}

bool report_times_settle(const report_times *times, junit_batch *batch, size_t first,
                         retecs_error *error) {
    const char *const given_mark = times->options->decimal;
    const bool report_decides = times->needs_point != times->needs_comma;
    if (times->doubtful.line && !given_mark[0] && !report_decides) {
        return FAIL(error,
                    "line %zu: the time '%s' is ambiguous; give --decimal point or --decimal comma",
                    times->doubtful.line, times->doubtful.text);
    }

    const bool uses_comma = given_mark[0] ? strcmp(given_mark, "comma") == 0 : times->needs_comma;
    if (!uses_comma)
        return true;
    for (size_t i = first; i < batch->count; i++) {
        if (!isnan(batch->cases[i].with_comma))
            batch->cases[i].duration = batch->cases[i].with_comma;
    }
    return true;
}
