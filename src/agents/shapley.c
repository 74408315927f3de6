/* A feature's Shapley value is its mean effect over all orders of switching the features from a reference state to
 * the real one. Every order ends at the real state, so the values add up to the difference, sampled or not. */
#include "agents/agents.h"
#include "base/random.h"
#include "engine/settings.h"
#include "engine/state.h"
#include "engine/what_if.h"

enum { EXACT_UP_TO = 10, SAMPLED_ORDERS = 128, MOST_FEATURES = FEATURE_H1 + RETECS_MAX_HISTORY };

typedef struct {
    const void *agent;
    const retecs_scene *scene;
    const retecs_observation *row;
    uint32_t features[MOST_FEATURES]; /* those that differ from the reference */
    size_t count;
    double amounts[MOST_FEATURES];
} game;

/* The priority when only the features in `present`, a set of indices into `features`, have their real values. */
static double worth(const game *play, uint64_t present) {
    uint64_t kept = 0;
    for (size_t i = 0; i < play->count; i++) kept |= (present >> i & 1) << play->features[i];
    retecs_observation mixed = *play->row;
    if (!(kept >> FEATURE_DURATION & 1)) mixed.s_duration = 0;
    if (!(kept >> FEATURE_RECENCY & 1)) mixed.s_recency = 0;
    mixed.past.results = kept >> FEATURE_H1;
    return agent_ask(play->agent, play->scene, &mixed, false);
}

static void share_exactly(game *play) {
    double worths[1 << EXACT_UP_TO], factorial[EXACT_UP_TO + 1] = {1};
    const size_t count = play->count;
    for (size_t n = 1; n <= count; n++) factorial[n] = factorial[n - 1] * (double)n;
    for (unsigned set = 0; set < 1U << count; set++) {
        worths[set] = worth(play, set);
        const size_t size = (size_t)__builtin_popcount(set);
        for (size_t i = 0; i < count; i++)
            if (set >> i & 1)
                play->amounts[play->features[i]] += (worths[set] - worths[set ^ 1U << i]) * factorial[size - 1] *
                                                    factorial[count - size] / factorial[count];
    }
}

static void share_by_sampling(game *play) {
    retecs_random random = random_stream(0, 0, FOR_EXPLANATION);
    for (int order = 0; order < SAMPLED_ORDERS; order++) {
        random_shuffle(&random, play->features, play->count);
        double before = worth(play, 0);
        for (size_t i = 0; i < play->count; i++) {
            const double after = worth(play, (UINT64_C(2) << i) - 1);
            play->amounts[play->features[i]] += (after - before) / SAMPLED_ORDERS;
            before = after;
        }
    }
}

void explain_by_shapley(const void *agent, const retecs_scene *scene, size_t row, retecs_explanation *explanation) {
    game play = {.agent = agent, .scene = scene, .row = &scene->rows[row]};
    const size_t features = FEATURE_H1 + scene->settings->history;
    for (uint32_t feature = 0; feature < features; feature++)
        if (state_feature(play.row, feature) != 0) play.features[play.count++] = feature;
    const bool exact = play.count <= EXACT_UP_TO;
    (exact ? share_exactly : share_by_sampling)(&play);
    explanation->method = exact ? "Shapley values" : "sampled Shapley values";
    explanation->reference = "the all-zero state";
    explanation->base = worth(&play, 0);
    for (size_t feature = 0; feature < features; feature++)
        explanation_add(explanation, state_feature_name(play.row, feature).text, play.amounts[feature]);
}
