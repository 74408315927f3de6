/* The state vector: s_duration, s_recency, h1..hH, then the features. */
#ifndef RETECS_ENGINE_STATE_H
#define RETECS_ENGINE_STATE_H

#include <retecs/agent.h>

#include "base/number.h"
#include "engine/settings/values.h"

enum { FEATURE_DURATION, FEATURE_RECENCY, FEATURE_H1 };

/* The extremes of a cycle, against which each row's state is measured. */
typedef struct {
    double shortest, longest, earliest, latest;
    double budget;
    bool discrete;
    unsigned without; /* what is dropped is 0 */
} state_scale;

/* A state vector without its features, in single precision. */
typedef struct {
    uint64_t results;
    float duration, recency;
} packed_state;

/* A cycle's different states, numbered as they first appear. In a large suite they are few: most
 * tests always pass, and durations are rounded. Only the runs of a diagnosis have them. */
typedef struct retecs_distinct_states {
    const retecs_observation *rows;
    size_t count;
    packed_state *states;
    uint32_t *of_row;
} distinct_states;

/* NULL if there are none, or if the scene is a copy that asks about other rows. */
static inline const distinct_states *scene_distinct_states(const retecs_scene *scene) {
    const distinct_states *const distinct = scene->distinct;
    return distinct && distinct->rows == scene->rows && scene->count == scene->cycle_rows ? distinct
                                                                                          : NULL;
}

state_scale state_scale_of(const retecs_observation *rows, size_t count, double budget,
                           const retecs_settings *settings);
/* Fills s_duration and s_recency from each row's duration and last run. */
void state_fill(const state_scale *scale, retecs_observation *rows, size_t count);
/* Such as "duration" or "h2". */
short_text state_short_name(size_t feature);
/* Such as "duration" or "h2 failed". */
short_text state_feature_name(const retecs_observation *row, size_t feature);

/* A mask, for fewer than 64. */
static inline uint64_t newest_results(size_t count) {
    return (UINT64_C(1) << count) - 1;
}

/* h1..hH as bits, h1 lowest. */
static inline uint64_t state_results(const retecs_observation *row, size_t history) {
    return row->past.results & newest_results(history);
}

static inline packed_state state_pack(const retecs_observation *row) {
    const double longest =
        1e6; /* a tiny time limit makes s_duration too large for single precision */
    return (packed_state){row->past.results, (float)MIN(row->s_duration, longest),
                          (float)row->s_recency};
}

/* How many results an agent sees. */
static inline size_t seen_history(const retecs_settings *settings) {
    return settings->without & WITHOUT_HISTORY ? 0 : settings->history;
}

/* Whether `without` leaves s_duration, s_recency or one of h1..hH in the state. */
static inline bool state_keeps(const retecs_settings *settings, size_t feature) {
    return !(settings->without >> MIN(feature, FEATURE_H1) & 1);
}

/* NULL if there are none. */
static inline const retecs_feature *scene_features(const retecs_scene *scene, size_t row) {
    return scene->feature_count ? scene->features + row * scene->feature_count : NULL;
}

/* Low, middling or high in its cycle: 0, 1 or 2. */
static inline unsigned feature_group(retecs_feature feature) {
    return (feature.standing >= -1 / 3.0 ? 1U : 0U) + (feature.standing > 1 / 3.0 ? 1U : 0U);
}

static inline double state_feature(const retecs_observation *row, size_t feature) {
    if (feature >= FEATURE_H1)
        return (double)(row->past.results >> (feature - FEATURE_H1) & 1);
    return feature == FEATURE_DURATION ? row->s_duration : row->s_recency;
}

#endif
