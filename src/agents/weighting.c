/* The weighting agent: the priority is the mean of the state's features. */
#include "agents/agents.h"
#include "engine/settings/settings.h"
#include "engine/state.h"

static void policy(const void *agent, const retecs_scene *scene, double *priority) {
    const size_t history = seen_history(scene->settings);
    const size_t state_size = STATE_H1 + history;
    for (size_t row = 0; row < scene->count; row++) {
        const retecs_observation *const seen = &scene->rows[row];
        const int failures = __builtin_popcountll(state_results(seen, history));
        const double sum = seen->s_duration + seen->s_recency + failures;
        priority[row] = sum / (double)state_size;
    }
}

const retecs_described_agent weighting_agent = {
    .type.name = "weighting",
    .type.summary = "Takes the mean of the state's features. It learns nothing.",
    .type.flags = RETECS_DESCRIBED | RETECS_DISCRETE_STATE | RETECS_TIES_SETTING,
    .type.policy = policy,
    .size = sizeof(retecs_described_agent),
};
