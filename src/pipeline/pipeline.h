/* The method inside a real CI: a plan before the tests run, and learning after. Both use the
 * engine's own step. */
#ifndef RETECS_PIPELINE_PIPELINE_H
#define RETECS_PIPELINE_PIPELINE_H

#include "engine/run.h"
#include "io/junit/junit.h"
#include "pipeline/state_folder.h"
#include "pipeline/suite.h"

typedef enum { DURATION_GIVEN, DURATION_ESTIMATED, DURATION_DEFAULT } duration_source;

enum { NOT_FORCED, FORCED_BY_NAME, FORCED_BY_FAILURE };

typedef struct {
    retecs_history *tests; /* one cycle; unknown durations are negative, and get filled in */
    test_suite *suite;     /* NULL if they stand alone */
    uint8_t *forced;       /* by row; FORCED_BY_FAILURE gets filled in */
    bool always_failed;    /* a test whose last result is a failure runs, whether it fits or not */
    double
        default_duration; /* negative for the median of the known tests, or 1 if there are none */
    uint8_t *sources;     /* receives a duration_source for each row */
    packing *packed;      /* the caller frees it */
} plan_request;

/* Makes and stores the plan under state->settings. It is the record of the run returned, which the
 * caller frees. */
retecs_run *pipeline_plan(state_folder *state, plan_request *request, retecs_error *error);

typedef struct {
    bool missing_fails; /* a planned test without a result is learned as failed */
    bool strict;        /* results that have nothing to do with the plan are not learned */
} learn_request;

typedef struct {
    bool repeated; /* these results had been learned already, so nothing changed */
    bool refused;  /* for being strict; nothing changed */
    bool had_plan;
    size_t ran, failed,
        skipped; /* tests; the first two include those that failed by having no result */
    size_t matched,
        unmatched; /* tests that were reported to have run, in the plan's list and outside it */
    size_t without_result;
    note_list notes;
} learn_result;

bool pipeline_learn(state_folder *state, const junit_batch *results, const learn_request *request,
                    learn_result *learned, retecs_error *error);

#endif
