/* Adding up the cases that belong to one test.
 *
 * Cases of one name in one <testsuite> are attempts: their times add up, and the last one decides.
 * The same name in another suite or file is another job of a matrix, or the same result again: the
 * longest time counts, and so does any failure. Cases of different names are parts: their times add
 * up, and any failure counts. */
#ifndef RETECS_IO_JUNIT_OUTCOMES_H
#define RETECS_IO_JUNIT_OUTCOMES_H

#include "io/junit/case_names.h"
#include "io/junit/junit.h"

#define LEFT_OUT UINT32_MAX

/* The row that a case counts towards. */
typedef struct {
    uint32_t row;    /* LEFT_OUT leaves the case out */
    bool no_retries; /* a namesake in its suite is another test, so its failure stands */
} case_target;

typedef struct {
    size_t cases;   /* 0 if nothing was reported, and then the other members mean nothing */
    verdict result; /* skipped only if all the cases were */
    /* It passed, though an attempt failed. The batch's `flaky_fails` then decides the result. */
    bool flaky;
    double duration; /* negative if no case had one */
} test_outcome;

/* Adds up the `count` cases from `first` on. `targets` has an entry for each of those cases.
 * `outcomes` has one for each row, and must come zeroed. */
bool outcomes_add_up(const junit_batch *batch, size_t first, size_t count,
                     const case_target *targets, test_outcome *outcomes, retecs_error *error);
/* Adds a note on how the flaky tests were counted, if there were any. */
void outcomes_note_flaky(const junit_batch *batch, size_t flaky, note_list *notes);

#endif
