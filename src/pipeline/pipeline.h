/* The method inside a real CI: a plan before the tests run, and learning after. Both use the
 * engine's own step. */
#ifndef RETECS_PIPELINE_PIPELINE_H
#define RETECS_PIPELINE_PIPELINE_H

#include "engine/run.h"
#include "io/junit/junit.h"
#include "pipeline/packing.h"
#include "pipeline/state_folder.h"
#include "pipeline/suite.h"

/* Where the duration that a test is planned with comes from. */
typedef enum { DURATION_GIVEN, DURATION_ESTIMATED, DURATION_DEFAULT } duration_source;

/* Why a test runs whether it fits or not. */
enum { NOT_FORCED, FORCED_BY_NAME, FORCED_BY_FAILURE };

typedef struct {
    retecs_history *tests; /* one cycle; unknown durations are negative, and get filled in */
    test_suite *suite;     /* NULL if the tests stand alone */
    uint8_t *forced;       /* by row; FORCED_BY_FAILURE gets filled in */
    bool always_failed;    /* a test whose last result is a failure runs, whether it fits or not */
    /* The duration of a test that has never run. If it is negative, it becomes the median of the
     * known tests, or 1 if there are none. */
    double default_duration;
    uint8_t *sources; /* receives a duration_source for each row */
    packing *packing; /* receives the packing, which the caller frees */
} plan_request;

/* Makes and stores a plan under state->settings. Returns a run whose record is the plan, for the
 * caller to free. */
retecs_run *pipeline_plan(state_folder *state, plan_request *request, retecs_error *error);

typedef struct {
    bool missing_fails; /* a planned test without a result is learned as failed */
    bool strict;        /* results that have nothing to do with the plan are not learned */
} learn_request;

typedef struct {
    bool repeated; /* these results had been learned already, so nothing changed */
    bool refused;  /* the request is strict and the results are unrelated, so nothing changed */
    bool had_plan;

    /* These count tests. `ran` and `failed` include those that failed by having no result. */
    size_t ran, failed, skipped;
    size_t matched;        /* tests in the plan's list that were reported to have run */
    size_t unmatched;      /* tests outside that list that were reported to have run */
    size_t without_result; /* tests that were scheduled, but not reported */
    note_list notes;
} learn_result;

/* Learns one cycle from its results, and commits it to the state. `learned` must come zeroed. */
bool pipeline_learn(state_folder *state, const junit_batch *results, const learn_request *request,
                    learn_result *learned, retecs_error *error);

#endif
