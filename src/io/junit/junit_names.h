/* Naming the test that each case belongs to, where no list of tests says so. Names are the same in every cycle.
 *
 * A name that any cycle has in two suites or files gets that origin added in all cycles, unless it is one result in
 * two reports. Namesakes within one origin of one report are numbered in its order, skipped ones included, so that
 * skipping one does not rename the others. */
#ifndef RETECS_IO_JUNIT_JUNIT_NAMES_H
#define RETECS_IO_JUNIT_JUNIT_NAMES_H

#include "io/junit/junit.h"

typedef enum {
    NAMESAKES_DISTINCT,
    NAMESAKES_RETRIES /* they get no numbers, and origins only if one report has two */
} namesakes;

typedef struct {
    name_table names;
    uint32_t *of_case;
    size_t with_origin, numbered; /* cases */
    uint32_t first_numbered;      /* such a case */
} case_names;

/* Free the names whether this succeeds or not. */
bool case_names_make(case_names *made, const junit_batch *batch, namesakes rule, retecs_error *error);
void case_names_free(case_names *made);

#endif
