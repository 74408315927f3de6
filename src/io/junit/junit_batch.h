/* A batch of test cases: adding to it, and putting its cycles in order. */
#ifndef RETECS_IO_JUNIT_JUNIT_BATCH_H
#define RETECS_IO_JUNIT_JUNIT_BATCH_H

#include "io/csv/cells.h"

/* The duration of a case that has no time. */
#define UNTIMED (-1.0)

/* One result as a report gives it. Its texts are numbers in the batch's two tables of names. */
typedef struct {
    /* These are numbers in `names`. */
    uint32_t name; /* its owner, a dot, and its own name */
    /* For a table's row that has a class, this is one more than the number of the name with the
     * class before it. It is 0 for any other case. */
    uint32_t name_with_class;
    uint32_t parent; /* the reported test that it is a subtest of, or NO_NAME */

    /* These are numbers in `places`, where 0 is the empty text. */
    uint32_t owner; /* its class, or its suite if it has no class */
    uint32_t suite, file;
    uint32_t origin;     /* its suite and file together, which tell namesakes apart */
    uint32_t stands_for; /* the suite, class or module that this case reports as a whole */

    uint32_t cycle;        /* from 0 */
    uint32_t report;       /* the file that it came in, counted through the batch */
    uint32_t suite_serial; /* the <testsuite> that it came in, counted through the batch */

    verdict result;
    bool flaky, from_table;
    /* It is a skip that stands for a suite without cases. That matters only where the suite was
     * planned, as a Go package without tests may be. */
    bool empty_suite;
    double duration; /* negative if it has none */
    /* This is the duration if the comma in a time such as 1,234 is a decimal mark. It is NaN if the
     * time leaves no doubt. */
    double with_comma;
} junit_case;

/* Which unreadable files are passed over with a note, instead of being an error. */
typedef enum {
    FORGIVE_NOTHING,
    FORGIVE_CRASHES, /* files that are absent, empty or cut off */
    FORGIVE_ALL
} forgiveness;

/* A zeroed batch is empty. */
typedef struct {
    bool flaky_fails;
    forgiveness forgives;
    read_options options;
    uint32_t cycle; /* the cycle that reports are being added to, from 0 */

    name_table names;  /* of tests */
    name_table places; /* the names of suites, classes, modules and files */
    junit_case *cases;
    size_t count, capacity;
    uint32_t last_report, last_suite_serial;

    /* Each of the first `dated` cycles has its earliest timestamp here, or 0 if it has none. */
    double *started;
    size_t dated, started_capacity;

    size_t file_notes;  /* notes on single files, including those that were not kept */
    size_t other_files; /* XML files that hold no results */
    note_list notes;
} junit_batch;

/* Begins a report. `blank` becomes a passing case of that report, with neither name nor time. */
bool junit_start_report(junit_batch *batch, junit_case *blank, retecs_error *error);
bool junit_add_case(junit_batch *batch, const junit_case *added, retecs_error *error);
/* Adds a note on one file. Only the first few are kept, so that they do not crowd out the other
 * notes. */
void junit_note_file(junit_batch *batch, const char *path, const char *format, ...)
    PRINTF_LIKE(3, 4);
/* Adds the notes that sum up the reading, once it is done. */
void junit_finish_notes(junit_batch *batch);
/* Records that the current cycle ran at this time. A text that is not a time is ignored. */
bool junit_add_timestamp(junit_batch *batch, const char *text, retecs_error *error);
/* Finds the first cycle that is dated before an earlier one. Returns its number, from 1, or 0 if
 * there is none. */
size_t junit_first_out_of_order(const junit_batch *batch);
/* Sorts the cycles by their timestamps and numbers them anew. It fails if a cycle has none. */
bool junit_order_by_time(junit_batch *batch, retecs_error *error);
void junit_free(junit_batch *batch);

#endif
