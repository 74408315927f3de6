#include "engine/state.h"

#include <math.h>

state_scale state_scale_of(const retecs_observation *rows, size_t count, double budget,
                           const retecs_settings *settings) {
    const bool discrete = settings->agent->flags & RETECS_DISCRETE_STATE;
    state_scale scale = {INFINITY, -INFINITY, INFINITY,         -INFINITY,
                         budget,   discrete,  settings->without};
    for (const retecs_observation *row = rows; row < rows + count; row++) {
        scale.shortest = MIN(scale.shortest, row->duration);
        scale.longest = MAX(scale.longest, row->duration);
        scale.earliest = MIN(scale.earliest, row->past.last_run);
        scale.latest = MAX(scale.latest, row->past.last_run);
    }
    return scale;
}

static double below_max(double value, double low, double high) {
    return high > low ? (high - value) / (high - low) : 0;
}

static double group(double share) {
    return (share > 0.66) + (share > 0.33);
}

void state_fill(const state_scale *scale, retecs_observation *rows, size_t count) {
    for (retecs_observation *row = rows; row < rows + count; row++) {
        const double recency = below_max(row->past.last_run, scale->earliest, scale->latest);
        if (scale->discrete) {
            row->s_duration = group(below_max(row->duration, scale->shortest, scale->longest));
            row->s_recency = group(recency);
        } else {
            row->s_duration = scale->budget > 0 ? row->duration / scale->budget : 0;
            row->s_recency = recency;
        }
        if (scale->without & WITHOUT_DURATION)
            row->s_duration = 0;
        if (scale->without & WITHOUT_RECENCY)
            row->s_recency = 0;
    }
}

short_text state_short_name(size_t feature) {
    if (feature >= FEATURE_H1)
        return short_format("h%zu", feature - FEATURE_H1 + 1);
    return short_format("%s", feature == FEATURE_DURATION ? "duration" : "recency");
}

short_text state_feature_name(const retecs_observation *row, size_t feature) {
    if (feature < FEATURE_H1)
        return state_short_name(feature);
    const size_t age = feature - FEATURE_H1;
    const char *result = age >= row->past.runs             ? "unknown"
                         : state_feature(row, feature) > 0 ? "failed"
                                                           : "passed";
    return short_format("h%zu %s", age + 1, result);
}
