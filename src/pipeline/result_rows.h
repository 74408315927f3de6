/* Turning reported cases into one outcome for each row of a cycle. */
#ifndef RETECS_PIPELINE_RESULT_ROWS_H
#define RETECS_PIPELINE_RESULT_ROWS_H

#include "pipeline/matching.h"

/* The rank of a row that the plan left out. It sorts after every real rank. */
#define NOT_SCHEDULED (MOST_ROWS + 1.0)

typedef struct {
    const retecs_history *history; /* empty if there is no plan */
    const double *ranks;           /* by row; NOT_SCHEDULED for one that was left out */
    const uint32_t *order;         /* the rows by rank */
} planned_rows;

/* The planned rows, and then those of other tests. */
typedef struct {
    size_t count;
    uint32_t *test;         /* numbers in the pipeline_tests */
    test_outcome *outcomes; /* that of a row which did not have its turn has no cases */
} result_rows;

/* Gives each case of the batch to a row, and adds up the rows' outcomes. `tests` must begin with
 * those of the planned history. Call result_rows_free whether this succeeds or not. */
bool result_rows_make(result_rows *rows, const planned_rows *plan, pipeline_tests *tests,
                      const junit_batch *batch, note_list *notes, retecs_error *error);
void result_rows_free(result_rows *rows);

#endif
