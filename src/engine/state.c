#include "engine/state.h"

#include <math.h>

state_scale state_scale_of(const retecs_observation *rows, size_t count, double budget,
                           const retecs_settings *settings) {
    state_scale scale = {
        .shortest = INFINITY,
        .longest = -INFINITY,
        .earliest = INFINITY,
        .latest = -INFINITY,
        .budget = budget,
        .discrete = settings->agent->flags & RETECS_DISCRETE_STATE,
        .without = settings->without,
    };
    for (const retecs_observation *row = rows; row < rows + count; row++) {
        scale.shortest = MIN(scale.shortest, row->duration);
        scale.longest = MAX(scale.longest, row->duration);
        scale.earliest = MIN(scale.earliest, row->past.last_run);
        scale.latest = MAX(scale.latest, row->past.last_run);
    }
    return scale;
}

/* How far a value lies below `high`, as a share of the range. It is 0 if the range is empty. */
static double share_below(double value, double low, double high) {
    return high > low ? (high - value) / (high - low) : 0;
}

/* Which third a share falls in: 0, 1 or 2. It runs for every row, and adding up the comparisons
 * avoids branches that cannot be predicted. */
static double third_of(double share) {
    return (share > 0.66) + (share > 0.33);
}

void state_fill(const state_scale *scale, retecs_observation *rows, size_t count) {
    for (retecs_observation *row = rows; row < rows + count; row++) {
        const double recency = share_below(row->past.last_run, scale->earliest, scale->latest);
        if (scale->discrete) {
            const double brevity = share_below(row->duration, scale->shortest, scale->longest);
            row->s_duration = third_of(brevity);
            row->s_recency = third_of(recency);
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
    if (feature >= STATE_H1)
        return short_format("h%zu", feature - STATE_H1 + 1);
    return short_format("%s", feature == STATE_DURATION ? "duration" : "recency");
}

static const char *result_name(const retecs_observation *row, size_t feature) {
    const size_t age = feature - STATE_H1;
    if (age >= row->past.runs)
        return "unknown";
    return state_value(row, feature) > 0 ? "failed" : "passed";
}

short_text state_feature_name(const retecs_observation *row, size_t feature) {
    if (feature < STATE_H1)
        return state_short_name(feature);
    return short_format("h%zu %s", feature - STATE_H1 + 1, result_name(row, feature));
}
