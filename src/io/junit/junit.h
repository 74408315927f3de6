/* JUnit XML reports, gathered into cycles. */
#ifndef RETECS_IO_JUNIT_JUNIT_H
#define RETECS_IO_JUNIT_JUNIT_H

#include "io/csv/cells.h"

typedef struct {
    uint32_t name, origin; /* the origin is its suite and file, which tell namesakes apart */
    uint32_t cycle;
    verdict result;
    double duration;   /* negative if it has none */
    double with_comma; /* the duration if the comma in 1,234 is a decimal mark; NaN if there is no doubt */
} junit_case;

/* Zeroed, it is empty. */
typedef struct {
    bool flaky_fails;
    const char *decimal; /* "point" or "comma"; NULL or empty to go by each report */
    uint32_t cycle;      /* that reports are added to, from 0 */
    name_table names, origins;
    junit_case *cases;
    size_t count, capacity;
    size_t skipped, flaky, untimed, other_files;
} junit_batch;

/* With `lenient`, XML that is no JUnit report is counted and passed over. */
bool junit_read(junit_batch *batch, const source_spec *spec, bool lenient, retecs_error *error);
/* A report, or every *.xml and *.xml.gz in and below a folder. */
bool junit_read_path(junit_batch *batch, const char *path, retecs_error *error);
/* Takes each entry of a folder as a cycle, in natural order. */
bool junit_read_each(junit_batch *batch, const char *folder, retecs_error *error);
/* One row for each case that ran, under a name of its own; unknown durations are negative. Cycles in which nothing
 * ran are left out. */
retecs_history *junit_history(const junit_batch *batch, note_list *notes, retecs_error *error);
void junit_free(junit_batch *batch);

#endif
