/* Descending by (h1, ..., hH, s_recency): the tuple is read as the digits of one number, scaled to
 * [0, 1]. */
#include "agents/agents.h"
#include "engine/settings/settings.h"
#include "engine/state.h"

static void policy(const void *agent, const retecs_scene *scene, double *priority) {
    const size_t history = seen_history(scene->settings);
    const double highest = (double)((INT64_C(3) << history) - 1);
    for (size_t row = 0; row < scene->count; row++) {
        int64_t digits = 0;
        for (size_t k = 0; k < history; k++)
            digits = digits << 1 | (int64_t)(scene->rows[row].past.results >> k & 1);
        priority[row] = ((double)(3 * digits) + scene->rows[row].s_recency) / highest;
    }
}

const retecs_described_agent sorting_agent = {
    .type.name = "sorting",
    .type.summary = "Puts the most recent failures first, then the tests not run for longest. It "
                    "learns nothing.",
    .type.flags =
        RETECS_DESCRIBED | RETECS_DISCRETE_STATE | RETECS_TIES_SETTING | RETECS_REWARDS_ONLY,
    .type.policy = policy,
    .size = sizeof(retecs_described_agent),
};
