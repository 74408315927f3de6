/* A batch of test cases: adding to it, and putting its cycles in order. */
#ifndef RETECS_IO_JUNIT_JUNIT_BATCH_H
#define RETECS_IO_JUNIT_JUNIT_BATCH_H

#include "io/csv/cells.h"

typedef struct {
    uint32_t name;     /* in `names`: the owner, a dot, and its own name */
    uint32_t in_class; /* in `names`, plus one: a table's name with its class before it; 0 without a
                          class */
    uint32_t parent;   /* in `names`: the reported test that it is a subtest of, or NO_NAME */
    /* In `places`, where 0 is empty. The origin is its suite and file, which tell namesakes apart.
     */
    uint32_t owner, suite, file, origin;
    uint32_t
        stands_for; /* in `places`: the suite, class or module that this case reports as a whole */
    uint32_t cycle; /* from 0 */
    uint32_t report,
        sitting; /* the file and the <testsuite> that it came in, counted through the batch */
    verdict result;
    bool flaky, from_table;
    bool empty_suite;  /* a skip that matters only where the suite was planned, as a Go package
                          without tests may be */
    double duration;   /* negative if it has none */
    double with_comma; /* the duration if the comma in 1,234 is a decimal mark; NaN if there is no
                          doubt */
} junit_case;

/* Which files are passed over with a note, though they cannot be read. */
typedef enum {
    FORGIVE_NOTHING,
    FORGIVE_CRASHES /* absent, empty or cut off */,
    FORGIVE_ALL
} forgiveness;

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

/* Begins a report, and gives a passing case of it that has neither name nor time. */
bool junit_start_report(junit_batch *batch, junit_case *blank, retecs_error *error);
bool junit_add_case(junit_batch *batch, const junit_case *added, retecs_error *error);
/* A note on one file. Only the first few are kept, so that they do not crowd out the others. */
void junit_note_file(junit_batch *batch, const char *path, const char *format, ...)
    PRINTF_LIKE(3, 4);
/* Adds the notes that sum up the reading, once it is done. */
void junit_finish_notes(junit_batch *batch);
/* Records that the current cycle ran at this time, if the text is one. */
bool junit_add_timestamp(junit_batch *batch, const char *text, retecs_error *error);
/* The number, from 1, of the first cycle that is dated before an earlier one; 0 if there is none.
 */
size_t junit_first_out_of_order(const junit_batch *batch);
bool junit_order_by_time(junit_batch *batch, retecs_error *error);
void junit_free(junit_batch *batch);

#endif
