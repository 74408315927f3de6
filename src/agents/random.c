#include "agents/agents.h"

static void policy(const void *agent, const retecs_scene *scene, double *priority) {
    for (size_t row = 0; row < scene->count; row++) priority[row] = 0.5;
}

static void explore(const void *agent, const retecs_scene *scene, retecs_random *random, double *priority,
                    uint8_t *explored) {
    explore_uniformly(scene, random, priority, explored);
}

const retecs_agent_type random_agent = {
    .name = "random",
    .summary = "Draws every priority at random and learns nothing.",
    .flags = RETECS_IGNORES_STATE,
    .policy = policy,
    .explore = explore,
};
