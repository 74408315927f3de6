/* The times in one XML report. Each report decides for itself whether 1,234 is about a second or
 * twenty minutes: its other times may show which decimal mark it uses. */
#ifndef RETECS_IO_JUNIT_REPORT_TIMES_H
#define RETECS_IO_JUNIT_REPORT_TIMES_H

#include "io/junit/junit_batch.h"

typedef struct {
    const read_options *options;
    bool needs_point;     /* some time can be read only with a decimal point */
    bool needs_comma;     /* some time can be read only with a decimal comma */
    quoted_cell doubtful; /* the latest time that the two marks read differently */
} report_times;

/* Reads the time of a <testcase> into its duration, which stays as it is if the time is missing. If
 * the decimal mark is in doubt, this also sets `with_comma`, and the caller must then record the
 * time with report_times_doubt. */
bool report_times_read_case(report_times *times, const char *text, junit_case *test_case,
                            retecs_error *error);
void report_times_doubt(report_times *times, const char *text, size_t line);
/* Reads the time of a suite. Returns UNTIMED if it is missing, unreadable or above the limit. */
double report_times_read_suite(const report_times *times, const char *text);
/* Decides on the decimal mark once the report has been read, and corrects its cases, which are
 * those from `first` on. It fails if there is a doubt that neither the report nor --decimal
 * settles. */
bool report_times_settle(const report_times *times, junit_batch *batch, size_t first,
                         retecs_error *error);

#endif
