/* Which test each case belongs to, and what a test's cases add up to. */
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

/* `targets` holds an entry for each of the `count` cases from `first` on. `outcomes`, by row, comes
 * zeroed. */
bool outcomes_add_up(const junit_batch *batch, size_t first, size_t count,
                     const case_target *targets, test_outcome *outcomes, retecs_error *error);
void outcomes_note_flaky(const junit_batch *batch, size_t flaky, note_list *notes);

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
bool case_names_make(case_names *made, const junit_batch *batch, namesakes rule,
                     retecs_error *error);
void case_names_free(case_names *made);

#endif
