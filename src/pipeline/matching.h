/* Matching reported cases to a pipeline's tests. */
#ifndef RETECS_PIPELINE_MATCHING_H
#define RETECS_PIPELINE_MATCHING_H

#include "io/junit/outcomes.h"

typedef struct {
    /* First come the tests of the latest plan's list, and then the others that the agent knows.
     * Matching adds the cases that belong to none of them. */
    name_table names;
    size_t listed, known; /* where the first two kinds end */
    bool known_are_units; /* a known test may be a class or file, since someone selected by it */
} pipeline_tests;

/* Sets the `row` of each case's target to the number of its test in `names`, or to LEFT_OUT if
 * another case stands for it. */
bool match_cases(pipeline_tests *tests, const junit_batch *batch, case_target *targets,
                 retecs_error *error);
/* Tells whether the test lies in the suite, class or module of that name. */
bool is_test_within(const char *test, const char *unit);
/* Returns the planned name that is most like this one. */
const char *nearest_planned(const retecs_history *planned, const char *name);

#endif
