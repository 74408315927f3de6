/* Turning reported cases into one outcome for each row of a cycle. */
#ifndef RETECS_PIPELINE_RESULT_ROWS_H
#define RETECS_PIPELINE_RESULT_ROWS_H

#include "pipeline/matching.h"

#define NOT_SCHEDULED (MOST_ROWS + 1.0)

typedef struct {
    const retecs_history *history; /* empty if there is no plan */
    const double *ranks;           /* by row; NOT_SCHEDULED for one that was left out */
    const uint32_t *order;         /* the rows by rank */
} planned_rows;

/* The planned rows, then those of other tests. A row that did not have its turn has no cases. */
typedef struct {
    size_t count;
    uint32_t *test; /* numbers in the pipeline_tests */
    test_outcome *outcomes;
} result_rows;

/* `tests` must begin with the planned history's. Free the rows whether this succeeds or not. */
bool result_rows_make(result_rows *rows, const planned_rows *plan, pipeline_tests *tests, const junit_batch *batch,
                      note_list *notes, retecs_error *error);
void result_rows_free(result_rows *rows);

#endif
