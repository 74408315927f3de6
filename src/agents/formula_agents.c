/* Agents whose policy is a formula: the user's own, and heuristics from the literature. They learn
 * nothing. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "agents/agents.h"
#include "engine/formula/policy_formula.h"
#include "engine/settings/values.h"

typedef struct {
    formula *compiled;
    char text[MAX_FORMULA]; /* what it was compiled from */
} compiled_policy;

/* A fork may bring another formula, which `policy` then has to compile. It is given a const agent,
 * so the compiled formula lies behind a pointer. */
typedef struct {
    compiled_policy *latest;
} formula_follower;

static void *create(const retecs_settings *settings, size_t tests, retecs_random *random) {
    formula_follower *const self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->latest = calloc(1, sizeof *self->latest);
    if (!self->latest) {
        free(self);
        return NULL;
    }
    return self;
}

static void destroy(void *agent) {
    formula_follower *const self = agent;
    formula_free(self->latest->compiled);
    free(self->latest);
    free(self);
}

/* Compiles the agent's formula, unless it is the one that was compiled last. */
static void compile(compiled_policy *latest, const retecs_settings *settings) {
    const formula_agent *const type = (const formula_agent *)(const void *)settings->agent;
    const char *const text = type->policy ? type->policy : settings->policy;
    if (latest->compiled && strcmp(latest->text, text) == 0)
        return;

    formula_free(latest->compiled);
    const feature_list *const features = settings_features(settings);
    /* The list holds the user's formula with its features spelled as their variables. */
    const char *const source = type->policy ? type->policy : features->policy;
    latest->compiled = policy_formula_new(source, features, features->count, NULL);
    snprintf(latest->text, sizeof latest->text, "%s", text);
}

static void policy(const void *agent, const retecs_scene *scene, double *priority) {
    const formula_follower *const self = agent;
    compile(self->latest, scene->settings);
    if (self->latest->compiled) {
        policy_formula_values(self->latest->compiled, scene, NULL, 0, priority);
        return;
    }
    /* The engine refuses these priorities, which stops the run. */
    for (size_t row = 0; row < scene->count; row++)
        priority[row] = NAN;
}

/* There is nothing to save, but an agent that has `create` must have this too. */
static void transfer(void *agent, retecs_archive *archive) {
}

#define FORMULA_AGENT(its_name, its_flags, its_summary, its_policy)                                \
    {                                                                                              \
        .described.type = {.name = (its_name),                                                     \
                           .summary = (its_summary),                                               \
                           .flags = RETECS_DESCRIBED | (its_flags),                                \
                           .create = create,                                                       \
                           .destroy = destroy,                                                     \
                           .policy = policy,                                                       \
                           .transfer = transfer},                                                  \
        .described.size = sizeof(retecs_described_agent), .policy = (its_policy),                  \
    }

const formula_agent own_formula_agent = FORMULA_AGENT(
    "formula", FOLLOWS_POLICY, "Its priority is the policy formula. It learns nothing.", NULL);

const formula_agent quickest_agent =
    FORMULA_AGENT("quickest", 0, "Runs the shortest tests first.", "-duration");

const formula_agent lastfail_agent =
    FORMULA_AGENT("lastfail", 0, "Runs first the tests that failed most recently.",
                  "(past_failures > 0) / (1 + since_failure)");

const formula_agent lastfail_per_time_agent = FORMULA_AGENT(
    "lastfail-per-time", 0, "Goes by how recently a test failed, for each unit of its time.",
    "(past_failures > 0) / (1 + since_failure) / max(duration, 1e-9)");

const formula_agent decay_agent = FORMULA_AGENT(
    "decay", 0, "Goes by a failure rate in which each result counts five times the one before.",
    "fading");

/* The method weighs the newest result by 0.7, the one before by 0.2 and all others by 0.1, and then
 * replaces the sums by their ranks. Here the weights are in tenths, so that different sums lie at
 * least 1 apart, as ranks do. */
const formula_agent rocket_agent = FORMULA_AGENT(
    "rocket", 0,
    "Goes by a weighted sum of earlier results, then by duration (Marijan et al. 2013).",
    "2 * past_failures - runs + (runs > 0) * 6 * (2 * h1 - 1) + (runs > 1) * (2 * h2 - 1)"
    " - duration / max(budget, 1e-9)");
