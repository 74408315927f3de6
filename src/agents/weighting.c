/* The weighting agent: the priority is the mean of the state's features. */
#include "agents/agents.h"
#include "engine/settings/settings.h"
#include "engine/state.h"

static void policy(const void *agent, const retecs_scene *scene, double *priority) {
    const size_t history = seen_history(scene->settings);
    for (size_t i = 0; i < scene->count; i++) {
        const retecs_observation *const row = &scene->rows[i];
        const double sum =
            row->s_duration + row->s_recency + __builtin_popcountll(state_results(row, history));
        priority[i] = sum / (double)(FEATURE_H1 + history);
    }
}

const retecs_described_agent weighting_agent = {
    .type.name = "weighting",
    .type.summary = "Takes the mean of the state's features. It learns nothing.",
    .type.flags = RETECS_DESCRIBED | RETECS_DISCRETE_STATE | RETECS_TIES_SETTING,
    .type.policy = policy,
    .size = sizeof(retecs_described_agent),
};
