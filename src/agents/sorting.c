/* The sorting agent orders tests by (h1, ..., hH, s_recency), descending. It reads that tuple as
 * the digits of one number, which it scales to [0, 1]. */
#include "agents/agents.h"
#include "engine/settings/settings.h"
#include "engine/state.h"

/* The results are binary digits, and s_recency, the last digit, has this many values. */
enum { RECENCY_GROUPS = 3 };

/* Reads h1 to hH as a binary number, of which h1 is the highest digit. */
static int64_t results_as_number(uint64_t results, size_t history) {
    int64_t number = 0;
    for (size_t age = 0; age < history; age++) {
        const int64_t failed = (int64_t)((results >> age) & 1);
        number = 2 * number + failed;
    }
    return number;
}

static void policy(const void *agent, const retecs_scene *scene, double *priority) {
    const size_t history = seen_history(scene->settings);
    const double highest = (double)(((int64_t)RECENCY_GROUPS << history) - 1);
    for (size_t row = 0; row < scene->count; row++) {
        const retecs_observation *const seen = &scene->rows[row];
        const int64_t results = results_as_number(seen->past.results, history);
        const double number = (double)(RECENCY_GROUPS * results) + seen->s_recency;
        priority[row] = number / highest;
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
