/* The state vector: s_duration, s_recency, h1..hH. */
#ifndef RETECS_ENGINE_STATE_H
#define RETECS_ENGINE_STATE_H

#include <retecs/agent.h>

#include "base/number.h"

enum { FEATURE_DURATION, FEATURE_RECENCY, FEATURE_H1 };

/* The extremes of a cycle, against which each row's state is measured. */
typedef struct {
    double shortest, longest, earliest, latest;
    double budget;
    bool discrete;
} state_scale;

state_scale state_scale_of(const retecs_observation *rows, size_t count, double budget, bool discrete);
/* Fills s_duration and s_recency from each row's duration and last run. */
void state_fill(const state_scale *scale, retecs_observation *rows, size_t count);
/* Such as "duration" or "h2". */
short_text state_short_name(size_t feature);
/* Such as "duration" or "h2 failed". */
short_text state_feature_name(const retecs_observation *row, size_t feature);

/* h1..hH as bits, h1 lowest. */
static inline uint64_t state_results(const retecs_observation *row, size_t history) {
    return row->past.results & ((UINT64_C(1) << history) - 1);
}

static inline double state_feature(const retecs_observation *row, size_t feature) {
    if (feature >= FEATURE_H1) return (double)(row->past.results >> (feature - FEATURE_H1) & 1);
    return feature == FEATURE_DURATION ? row->s_duration : row->s_recency;
}

#endif
