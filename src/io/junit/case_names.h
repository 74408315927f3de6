/* Naming the test that each case belongs to, where no list of tests says so. A test gets the same
 * name in every cycle.
 *
 * A name that any cycle has in two suites or files gets that origin added in all cycles, unless it
 * is one result in two reports. Namesakes within one origin of one report are numbered in the
 * report's order. Skipped ones are numbered too, so that skipping one does not rename the others.
 */
#ifndef RETECS_IO_JUNIT_CASE_NAMES_H
#define RETECS_IO_JUNIT_CASE_NAMES_H

#include "io/junit/junit_batch.h"

/* What to take cases of the same name for. */
typedef enum {
    NAMESAKES_DISTINCT,
    /* They are retries of one test. They get no numbers, and they get their origins only if one
     * report has the name in two. */
    NAMESAKES_RETRIES
} namesakes;

typedef struct {
    name_table names;
    uint32_t *of_case;       /* for each case of the batch, its number in `names` */
    size_t with_origin;      /* how many cases got their origin added */
    size_t numbered;         /* how many cases got a number added */
    uint32_t first_numbered; /* the index of the first case that got a number */
} case_names;

/* Names every case of the batch. Call case_names_free whether this succeeds or not. */
bool case_names_make(case_names *result, const junit_batch *batch, namesakes rule,
                     retecs_error *error);
void case_names_free(case_names *names);

#endif
