/* The oracle: it sees the verdicts, and puts failures first, shortest first. */
#include "agents/agents.h"

/* Failing is worth more than any shortness, so that no passing test can overtake a failing one. */
static const double FAILURE_WORTH = 0.75;
static const double MOST_SHORTNESS = 0.25;

static double shortness(const retecs_scene *scene, size_t row) {
    if (scene->total_duration > 0)
        return MOST_SHORTNESS / (1 + scene->rows[row].duration / scene->total_duration);
    return MOST_SHORTNESS;
}

static void policy(const void *agent, const retecs_scene *scene, double *priority) {
    for (size_t row = 0; row < scene->count; row++)
        priority[row] = FAILURE_WORTH * scene->verdicts[row] + shortness(scene, row);
}

static void explain(const void *agent, const retecs_scene *scene, size_t row,
                    retecs_explanation *explanation) {
    explanation->method = "The terms of its rule";
    explanation_add(explanation, "will fail", FAILURE_WORTH * scene->verdicts[row]);
    explanation_add(explanation, "is short", shortness(scene, row));
}

const retecs_described_agent oracle_agent = {
    .type.name = "oracle",
    .type.summary = "Sees the verdicts, as no real agent can: failures first, shortest first.",
    .type.flags = RETECS_DESCRIBED | RETECS_SEES_VERDICTS | RETECS_IGNORES_STATE,
    .type.policy = policy,
    .type.explain = explain,
    .size = sizeof(retecs_described_agent),
};
