/* Adding up the cases that belong to one test.
 *
 * Cases of one name in one <testsuite> are attempts: their times add up, and the last one decides. The same name in
 * another suite or file is another job of a matrix, or the same result again: the longest time counts, and any
 * failure. Cases of different names are parts: their times add up, and any failure counts. */
#ifndef RETECS_IO_JUNIT_OUTCOMES_H
#define RETECS_IO_JUNIT_OUTCOMES_H

#include "io/junit/junit.h"

#define NO_ROW UINT32_MAX

typedef struct {
    uint32_t row;    /* NO_ROW leaves the case out */
    bool no_retries; /* a namesake in its suite is another test, so its failure stands */
} case_target;

typedef struct {
    size_t cases;    /* 0 if nothing was reported, and then the rest means nothing */
    verdict result;  /* skipped only if all were */
    bool flaky;      /* it passed, though an attempt failed; the result is as the batch asks */
    double duration; /* negative if no case had one */
} test_outcome;

/* `targets` holds an entry for each of the `count` cases from `first` on. `outcomes`, by row, comes zeroed. */
bool outcomes_add_up(const junit_batch *batch, size_t first, size_t count, const case_target *targets,
                     test_outcome *outcomes, retecs_error *error);
void outcomes_note_flaky(const junit_batch *batch, size_t flaky, note_list *notes);

#endif
