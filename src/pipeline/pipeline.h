/* The method inside a real CI: a plan before the tests run, and learning after. Both use the engine's own step. */
#ifndef RETECS_PIPELINE_PIPELINE_H
#define RETECS_PIPELINE_PIPELINE_H

#include "engine/run.h"
#include "pipeline/state_folder.h"

typedef enum { DURATION_GIVEN, DURATION_ESTIMATED, DURATION_DEFAULT } duration_source;

typedef struct {
    retecs_history *tests;   /* one cycle; unknown durations are negative, and get filled in */
    const uint8_t *forced;   /* by row */
    double default_duration; /* negative for the median of the known tests, or 1 if there are none */
    uint8_t *sources;        /* receives a duration_source for each row */
} plan_request;

/* Makes and stores the plan under state->settings. It is the record of the run returned, which the caller frees. */
retecs_run *pipeline_plan(state_folder *state, plan_request *request, retecs_error *error);

typedef struct {
    bool missing_fails; /* asked for: a planned test without a result is learned as failed */
    bool repeated;      /* these results had been learned already, so nothing changed */
    bool had_plan;
    size_t ran, failed, without_result, unmatched, matched;
    note_list notes;
} lesson;

bool pipeline_learn(state_folder *state, const retecs_history *results, lesson *learned, retecs_error *error);

#endif
