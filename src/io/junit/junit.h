/* JUnit XML reports and tables of results, gathered into cycles. */
#ifndef RETECS_IO_JUNIT_JUNIT_H
#define RETECS_IO_JUNIT_JUNIT_H

#include "io/csv/cells.h"

typedef struct {
    uint32_t name;   /* in `names`: the owner, a dot, and its own name */
    uint32_t parent; /* in `names`: the reported test that it is a subtest of, or NO_NAME */
    /* In `places`, where 0 is empty. The origin is its suite and file, which tell namesakes apart. */
    uint32_t owner, suite, file, origin;
    uint32_t stands_for;      /* in `places`: the suite, class or module that this case reports as a whole */
    uint32_t cycle;           /* from 0 */
    uint32_t report, sitting; /* the file and the <testsuite> that it came in, counted through the batch */
    verdict result;
    bool flaky, from_table;
    bool empty_suite;  /* a skip that matters only where the suite was planned, as a Go package without tests may be */
    double duration;   /* negative if it has none */
    double with_comma; /* the duration if the comma in 1,234 is a decimal mark; NaN if there is no doubt */
} junit_case;

/* Which files are passed over with a note, though they cannot be read. */
typedef enum { FORGIVE_NOTHING, FORGIVE_CRASHES /* absent, empty or cut off */, FORGIVE_ALL } forgiveness;

/* Zeroed, it is empty. */
typedef struct {
    bool flaky_fails;
    forgiveness forgives;
    read_options options;
    uint32_t cycle; /* that reports are added to, from 0 */
    name_table names, places;
    junit_case *cases;
    size_t count, capacity;
    uint32_t reports, sittings;
    double *started; /* for each of the first `dated` cycles: its earliest timestamp, or 0 */
    size_t dated, started_capacity;
    size_t file_notes, other_files;
    note_list notes;
} junit_batch;

/* Why a report could not be read. */
typedef struct {
    bool cut_off;
    char foreign_root[64]; /* empty unless the XML is something else */
} junit_problem;

/* Reads XML. On failure no case is added. */
bool junit_read(junit_batch *batch, const source_spec *spec, junit_problem *problem, retecs_error *error);
/* A report or a table of results; or every *.xml and *.xml.gz in and below a folder. */
bool junit_read_path(junit_batch *batch, const char *path, retecs_error *error);
/* Takes each entry of a folder as a cycle, in natural order. */
bool junit_read_each(junit_batch *batch, const char *folder, retecs_error *error);

#endif
