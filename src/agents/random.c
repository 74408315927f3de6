/* The random agent: every priority is a uniform draw. */
#include "agents/agents.h"

/* The policy may not use chance, so it gives the mean of the draws, which `explore` makes. */
static void policy(const void *agent, const retecs_scene *scene, double *priority) {
    for (size_t row = 0; row < scene->count; row++)
        priority[row] = 0.5;
}

static void explore(const void *agent, const retecs_scene *scene, retecs_random *random,
                    double *priority, uint8_t *explored) {
    explore_uniformly(scene, random, priority, explored);
}

const retecs_described_agent random_agent = {
    .type.name = "random",
    .type.summary = "Draws every priority at random and learns nothing.",
    .type.flags = RETECS_DESCRIBED | RETECS_IGNORES_STATE | RETECS_REWARDS_ONLY,
    .type.policy = policy,
    .type.explore = explore,
    .size = sizeof(retecs_described_agent),
};
