/* Where a run loses its NAPFD. A cycle's NAPFD is the mean of what its failures earn, so the loss
 * splits exactly among them. */
#ifndef RETECS_STUDY_DIAGNOSIS_LOSS_H
#define RETECS_STUDY_DIAGNOSIS_LOSS_H

#include <retecs/record.h>

#include "engine/run.h"
#include "study/diagnosis/findings.h"

typedef enum {
    FAILURE_NEW,    /* the test has no row in an earlier cycle */
    FAILURE_FIRST,  /* its last such row passed */
    FAILURE_REPEAT, /* its last such row failed */
    FAILURE_KINDS
} failure_kind;

typedef enum { LOST_MISSED, LOST_LATE, WAYS_TO_LOSE } way_to_lose;

/* Means over the failing cycles so far, or NaN if there is none. The losses add up to 1 - napfd. */
typedef struct {
    double lost[FAILURE_KINDS][WAYS_TO_LOSE];
    double napfd;
} loss_split;

typedef struct {
    loss_split own;
    loss_split oracle;            /* no schedule could have avoided these losses */
    size_t counts[FAILURE_KINDS]; /* of failures */
    size_t failing_cycles;
    /* The cost of exploration: what the policy's own order would have gained in each cycle, having
     * learned the same. */
    double exploration;

    /* These are about the failures of tests that take longer than the whole budget. */
    double unfit_lost;
    size_t unfit_failures, unfit_tests;
    example first_unfit;
} loss_account;

/* What one cycle or one test has cost. */
typedef struct {
    double lost; /* of the mean NAPFD, beyond what the oracle loses */
    size_t failures, missed;
    example worst; /* its costliest failure */
} loss_item;

typedef enum { BY_CYCLE, BY_TEST } loss_ranking;

typedef struct loss_tally loss_tally;

loss_tally *loss_new(const retecs_history *history, retecs_error *error);
void loss_free(loss_tally *self);
/* Takes in the cycle that the run has just done. It must be given every cycle, in order. If the run
 * skips the oracle, the account has neither `oracle` nor `exploration`. */
void loss_observe(loss_tally *self, const retecs_run *run);
/* The account of the cycles observed so far. */
loss_account loss_account_of(const loss_tally *self);
/* Lists up to `most` cycles or tests that cost anything, the costliest first. It returns how many.
 */
size_t loss_rank(const loss_tally *self, loss_ranking by, loss_item *items, size_t most);
/* The costliest failure of a cycle, or its first row if it has none. */
example loss_example(const loss_tally *self, size_t cycle);

const char *failure_kind_name(failure_kind kind);
const char *way_to_lose_name(way_to_lose way);

/* What became of a row. */
typedef enum {
    STATUS_FOUND,       /* it ran and failed */
    STATUS_PASSED,      /* it ran and passed */
    STATUS_MISSED,      /* it did not run, and would have failed */
    STATUS_UNSCHEDULED, /* it did not run, and would have passed */
    STATUS_COUNT
} row_status;

static inline row_status status_from(bool ran, bool failed) {
    if (ran)
        return failed ? STATUS_FOUND : STATUS_PASSED;
    return failed ? STATUS_MISSED : STATUS_UNSCHEDULED;
}

static inline row_status status_of(const retecs_record *record, size_t row) {
    return status_from(record->rank[row] != 0, record->failed[row]);
}

#endif
