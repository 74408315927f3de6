/* The ranker's update in words: one of the selected row's pairs, and the weights that moved most. */
#include <math.h>

#include "agents/ranker.h"
#include "base/base.h"
#include "base/number.h"

/* The row on the other side that the scores put most wrongly against this one. */
static size_t hardest_partner(const void *agent, const retecs_question *question, const retecs_outcome *outcome,
                              double divide) {
    const bool better = outcome->reward[question->row] > divide;
    size_t partner = RETECS_NO_ROW;
    double hardest = 0;
    for (size_t row = 0; row < question->scene->count; row++) {
        if (!outcome->rank[row] || (outcome->reward[row] > divide) == better) continue;
        const double hardness = (better ? 1 : -1) * ranker_score(agent, question->scene, row);
        if (partner != RETECS_NO_ROW && hardness <= hardest) continue;
        partner = row;
        hardest = hardness;
    }
    return partner;
}

static void note_pair(const void *before, const retecs_question *question, const retecs_outcome *outcome, double divide,
                      retecs_panel *panel) {
    const size_t row = question->row, partner = hardest_partner(before, question, outcome, divide);
    const double lead = ranker_score(before, question->scene, row) - ranker_score(before, question->scene, partner);
    const double wrong = 1 / (1 + exp(outcome->reward[row] > divide ? lead : -lead));
    retecs_panel_note(
        panel,
        "reward {number} against {number} at rank {count}; its score led by {number}, so the pair's error is {number}.",
        RETECS_NUMBERS(outcome->reward[row], outcome->reward[partner], outcome->rank[partner], lead, wrong));
}

/* The weight that moved most, other than `taken`. */
static size_t moved_most(const void *before, const void *after, const retecs_scene *scene, size_t taken) {
    size_t found = 0;
    double most = -1;
    for (size_t k = 0; k < ranker_weight_count(after); k++) {
        const double move = fabs(ranker_weight(after, scene, k).value - ranker_weight(before, scene, k).value);
        if (k == taken || move <= most) continue;
        found = k;
        most = move;
    }
    return found;
}

static void note_weight(const void *before, const void *after, const retecs_scene *scene, size_t feature,
                        const char *end, retecs_panel *panel) {
    const retecs_named_value weight = ranker_weight(after, scene, feature);
    retecs_panel_note(panel, short_format("'%s'", weight.name).text, NULL);
    retecs_panel_note(panel, short_format("{number} → {number}%s", end).text,
                      RETECS_NUMBERS(ranker_weight(before, scene, feature).value, weight.value));
}

void ranker_update(const void *before, const void *after, const retecs_question *question,
                   const retecs_outcome *outcome, retecs_panel *panel) {
    const retecs_scene *const scene = question->scene;
    const double divide = ranker_dividing_reward(scene, outcome);
    double better = 0, worse = 0;
    for (size_t row = 0; row < scene->count; row++) {
        better += outcome->rank[row] && outcome->reward[row] > divide;
        worse += outcome->rank[row] && outcome->reward[row] <= divide;
    }
    const double pairs = better * worse;
    if (pairs == 0) {
        retecs_panel_note(
            panel, "no two tests that ran differ in reward, so there is no pair to learn from, and the weights stay.",
            NULL);
        return;
    }
    if (outcome->rank[question->row])
        note_pair(before, question, outcome, divide, panel);
    else
        retecs_panel_note(panel, "it did not run, so it is in no pair.", NULL);
    retecs_panel_note(panel,
                      pairs < RANKER_PAIRS ? "A step on {count pair} moved most:"
                                           : "A step on {count} draws from {count pair} moved most:",
                      RETECS_NUMBERS(MIN(pairs, RANKER_PAIRS), pairs));
    const size_t first = moved_most(before, after, scene, SIZE_MAX);
    note_weight(before, after, scene, first, ",", panel);
    note_weight(before, after, scene, moved_most(before, after, scene, first), ".", panel);
}
