/* The state vector: s_duration, s_recency, h1..hH, then the features. */
#ifndef RETECS_ENGINE_STATE_H
#define RETECS_ENGINE_STATE_H

#include <retecs/agent.h>

#include "base/number.h"
#include "engine/settings/values.h"

/* Places in the state vector. h2 to hH follow h1. */
enum { STATE_DURATION, STATE_RECENCY, STATE_H1 };

/* The extremes of a cycle, against which each row's state is measured. */
typedef struct {
    double shortest, longest; /* durations */
    double earliest, latest;  /* last runs */
    double budget;
    bool discrete;    /* s_duration and s_recency are groups: 0, 1 or 2 */
    unsigned without; /* the parts of the state that are dropped, and so are 0 */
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
    uint32_t *of_row; /* by row, the number of its state */
} distinct_states;

/* The scene's distinct states; NULL if it has none, or is a copy that asks about other rows. */
static inline const distinct_states *scene_distinct_states(const retecs_scene *scene) {
    const distinct_states *const distinct = scene->distinct;
    if (!distinct || distinct->rows != scene->rows || scene->count != scene->cycle_rows)
        return NULL;
    return distinct;
}

state_scale state_scale_of(const retecs_observation *rows, size_t count, double budget,
                           const retecs_settings *settings);
/* Fills s_duration and s_recency from each row's duration and last run. */
void state_fill(const state_scale *scale, retecs_observation *rows, size_t count);
/* The name of a place in the state vector, such as "duration" or "h2". */
short_text state_short_name(size_t feature);
/* The same name, with the row's result if it is one: "duration", or "h2 failed". */
short_text state_feature_name(const retecs_observation *row, size_t feature);

/* A mask of the bits of the newest `count` results. `count` must be below 64. */
static inline uint64_t newest_results(size_t count) {
    return (UINT64_C(1) << count) - 1;
}

/* h1..hH as bits, h1 lowest. */
static inline uint64_t state_results(const retecs_observation *row, size_t history) {
    return row->past.results & newest_results(history);
}

static inline packed_state state_pack(const retecs_observation *row) {
    /* A tiny time limit would make s_duration too large for single precision. */
    const double longest = 1e6;
    return (packed_state){
        .results = row->past.results,
        .duration = (float)MIN(row->s_duration, longest),
        .recency = (float)row->s_recency,
    };
}

/* How many results an agent sees. */
static inline size_t seen_history(const retecs_settings *settings) {
    return settings->without & WITHOUT_HISTORY ? 0 : settings->history;
}

/* Whether `without` leaves s_duration, s_recency or one of h1..hH in the state. */
static inline bool state_keeps(const retecs_settings *settings, size_t feature) {
    /* The first three WITHOUT_ flags are in the order of the state vector. */
    const unsigned flag = 1U << MIN(feature, STATE_H1);
    return !(settings->without & flag);
}

/* The features of one of the scene's rows; NULL if the scene has none. */
static inline const retecs_feature *scene_features(const retecs_scene *scene, size_t row) {
    return scene->feature_count ? scene->features + row * scene->feature_count : NULL;
}

/* Whether a value is low, middling or high in its cycle: 0, 1 or 2. It runs for every row, and
 * adding up the comparisons avoids branches that cannot be predicted. */
static inline unsigned feature_group(retecs_feature feature) {
    const unsigned is_above_low = feature.standing >= -1 / 3.0;
    const unsigned is_high = feature.standing > 1 / 3.0;
    return is_above_low + is_high;
}

/* The row's s_duration, its s_recency, or one of h1..hH. */
static inline double state_value(const retecs_observation *row, size_t feature) {
    if (feature >= STATE_H1)
        return (double)(row->past.results >> (feature - STATE_H1) & 1);
    return feature == STATE_DURATION ? row->s_duration : row->s_recency;
}

#endif
