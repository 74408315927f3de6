#include "agents/ranker_panels.h"

#include <math.h>

#include "agents/arithmetic.h"
#include "agents/ranker.h"
#include "base/number.h"
#include "engine/agent.h"
#include "engine/explain/panel.h"
#include "engine/explain/what_if.h"

static const double LEAST_LEAD = 1e-4; /* a smaller gap between scores drowns in their rounding */

/* The terms of a row's score. */
typedef struct {
    double of_feature[RANKER_MOST_FEATURES];
    double of_time; /* the time penalty, negated */
    double sum;
} score_terms;

static score_terms find_terms(const ranker *self, const retecs_scene *scene, size_t row) {
    float x[RANKER_MOST_FEATURES];
    ranker_find_features(self, scene, row, x);

    score_terms terms = {.of_time = -ranker_time_penalty(scene, &scene->rows[row])};
    terms.sum = terms.of_time;
    for (size_t k = 0; k < self->feature_count; k++) {
        terms.of_feature[k] = self->weights[k] * x[k];
        terms.sum += terms.of_feature[k];
    }
    return terms;
}

void ranker_contrast(const void *agent, const retecs_scene *scene, size_t row, size_t other,
                     retecs_explanation *explanation) {
    const ranker *const self = agent;
    const score_terms ours = find_terms(self, scene, row);
    const score_terms theirs = find_terms(self, scene, other);
    const double lead = ours.sum - theirs.sum;

    imagined_row rows[] = {imagine_row(scene, row), imagine_row(scene, other)};
    double priorities[COUNT_OF(rows)];
    agent_ask(agent, scene, rows, COUNT_OF(rows), priorities);
    const double gap = priorities[0] - priorities[1];

    /* The slope is what a unit of score is worth in priority. */
    const double sigmoid_slope = priorities[0] * (1 - priorities[0]);
    const double slope = fabs(lead) > LEAST_LEAD ? gap / lead : sigmoid_slope;
    explanation->method = "Shares of the score";
    for (size_t k = 0; k < self->feature_count; k++) {
        const double term_lead = ours.of_feature[k] - theirs.of_feature[k];
        explanation_add(explanation, ranker_feature_name(scene, k), slope * term_lead);
    }

    /* The time penalty gets what the features leave, so that the parts add up to the gap. */
    const double features_lead = lead - (ours.of_time - theirs.of_time);
    explanation_add(explanation, "time taken", gap - slope * features_lead);
}

void ranker_tell(const void *agent, const retecs_question *question, retecs_panel *panel) {
    const size_t raised = question_explored(question, RETECS_BONUS);
    if (question->phase == RETECS_PHASE_PRIORITIZE && raised) {
        retecs_panel_note(panel, "To explore, it raised {count test} left out last time.",
                          RETECS_NUMBERS((double)raised));
    }
}

static double score_of_row(const ranker *self, const retecs_scene *scene, size_t row) {
    float x[RANKER_MOST_FEATURES];
    ranker_find_features(self, scene, row, x);
    return ranker_score(self, x);
}

/* A pair joins a row that ran and earned more than this with one that ran and did not. */
static double dividing_reward(const retecs_scene *scene, const retecs_outcome *outcome) {
    const ranker_rewards rewards = ranker_summarize_rewards(scene, outcome);
    return rewards.total > 0 ? rewards.mean / REWARD_SCALE : INFINITY;
}

static double count_pairs(const retecs_scene *scene, const retecs_outcome *outcome, double divide) {
    double better = 0;
    double worse = 0;
    for (size_t row = 0; row < scene->count; row++) {
        if (!outcome->rank[row])
            continue;
        if (outcome->reward[row] > divide) {
            better++;
        } else {
            worse++;
        }
    }
    return better * worse;
}

/* Finds the row on the other side of the divide that the scores put most wrongly against the
 * selected one: the highest of the worse rows, or the lowest of the better ones. */
static size_t hardest_partner(const ranker *self, const retecs_question *question,
                              const retecs_outcome *outcome, double divide) {
    const bool selected_is_better = outcome->reward[question->row] > divide;
    size_t partner = RETECS_NO_ROW;
    double hardest = 0;
    for (size_t row = 0; row < question->scene->count; row++) {
        const bool is_better = outcome->reward[row] > divide;
        if (!outcome->rank[row] || is_better == selected_is_better)
            continue;
        const double score = score_of_row(self, question->scene, row);
        const double hardness = selected_is_better ? score : -score;
        if (partner != RETECS_NO_ROW && hardness <= hardest)
            continue;
        partner = row;
        hardest = hardness;
    }
    return partner;
}

static void note_pair(const ranker *before, const retecs_question *question,
                      const retecs_outcome *outcome, double divide, retecs_panel *panel) {
    const retecs_scene *const scene = question->scene;
    const size_t row = question->row;
    const size_t partner = hardest_partner(before, question, outcome, divide);
    const double lead = score_of_row(before, scene, row) - score_of_row(before, scene, partner);
    const double lead_of_better = outcome->reward[row] > divide ? lead : -lead;
    const double chance_wrong = sigmoid(-lead_of_better);
    retecs_panel_note(panel,
                      "reward {number} against {number} at rank {count}; its score led by "
                      "{number}, so the pair's error is {number}.",
                      RETECS_NUMBERS(outcome->reward[row], outcome->reward[partner],
                                     outcome->rank[partner], lead, chance_wrong));
}

/* Finds the feature whose weight moved most, other than `except`, which is SIZE_MAX for none. */
static size_t moved_most(const ranker *before, const ranker *after, size_t except) {
    size_t found = 0;
    double largest_move = -1;
    for (size_t k = 0; k < after->feature_count; k++) {
        const double move = fabs(after->weights[k] - before->weights[k]);
        if (k == except || move <= largest_move)
            continue;
        found = k;
        largest_move = move;
    }
    return found;
}

static void note_weight(const ranker *before, const ranker *after, const retecs_scene *scene,
                        size_t feature, const char *punctuation, retecs_panel *panel) {
    /* The name is cut to the length that it has as a gauge. */
    const retecs_named_value weight =
        named_value(ranker_feature_name(scene, feature), after->weights[feature]);
    retecs_panel_note(panel, short_format("'%s'", weight.name).text, NULL);
    retecs_panel_note(panel, short_format("{number} → {number}%s", punctuation).text,
                      RETECS_NUMBERS(before->weights[feature], weight.value));
}

static void note_step(const ranker *before, const ranker *after, const retecs_scene *scene,
                      double pairs, retecs_panel *panel) {
    const char *const text = pairs < RANKER_MOST_PAIRS
                                 ? "A step on {count pair} moved most:"
                                 : "A step on {count} draws from {count pair} moved most:";
    retecs_panel_note(panel, text, RETECS_NUMBERS(MIN(pairs, RANKER_MOST_PAIRS), pairs));

    const size_t first = moved_most(before, after, SIZE_MAX);
    const size_t second = moved_most(before, after, first);
    note_weight(before, after, scene, first, ",", panel);
    note_weight(before, after, scene, second, ".", panel);
}

void ranker_update(const void *before, const void *after, const retecs_question *question,
                   const retecs_outcome *outcome, retecs_panel *panel) {
    const retecs_scene *const scene = question->scene;
    const double divide = dividing_reward(scene, outcome);
    const double pairs = count_pairs(scene, outcome, divide);
    if (pairs == 0) {
        retecs_panel_note(panel,
                          "no two tests that ran differ in reward, so there is no pair to learn "
                          "from, and the weights stay.",
                          NULL);
        return;
    }

    if (outcome->rank[question->row]) {
        note_pair(before, question, outcome, divide, panel);
    } else {
        retecs_panel_note(panel, "it did not run, so it is in no pair.", NULL);
    }
    note_step(before, after, scene, pairs, panel);
}
