#include "engine/explanation.h"

#include <math.h>
#include <string.h>

#include "engine/description.h"
#include "engine/settings.h"
#include "engine/shapley.h"

/* A gap below this share of the numbers summed is rounding. */
static const double ROUNDING = 1e-9;

static bool is_named(const retecs_explanation *explanation, size_t place, const char *name) {
    return place < explanation->count &&
           strncmp(explanation->parts[place].name, name, sizeof explanation->parts->name - 1) == 0;
}

/* Parts are matched by name, since an agent may give each row others. Mostly they come in the same order. */
static void add_parts(retecs_explanation *sum, const retecs_explanation *more, double weight) {
    for (size_t i = 0; i < MIN(more->count, RETECS_MAX_PARTS); i++) {
        const retecs_named_value *const part = &more->parts[i];
        size_t place = is_named(sum, i, part->name) ? i : 0;
        while (place < sum->count && !is_named(sum, place, part->name)) place++;
        if (place < sum->count)
            sum->parts[place].value += weight * part->value;
        else
            explanation_add(sum, part->name, weight * part->value);
    }
}

static void sum_contrasts(const void *agent, const retecs_scene *scene, size_t row, row_range references,
                          retecs_explanation *sum) {
    const retecs_described_agent described = agent_description(scene->settings->agent);
    for (size_t other = references.first; other < references.end; other++) {
        retecs_explanation pair = {0};
        described.contrast(agent, scene, row, other, &pair);
        sum->method = pair.method;
        add_parts(sum, &pair, 1 / (double)(references.end - references.first));
    }
}

static void subtract_explanations(const void *agent, const retecs_scene *scene, size_t row, row_range references,
                                  retecs_explanation *sum) {
    retecs_explanation own = {0};
    scene->settings->agent->explain(agent, scene, row, &own);
    sum->method = own.method;
    const double weight = 1 / (double)(references.end - references.first);
    for (size_t other = references.first; other < references.end; other++) {
        retecs_explanation theirs = {0};
        scene->settings->agent->explain(agent, scene, other, &theirs);
        /* Pair by pair, so that a part in which all agree is exactly 0. */
        retecs_explanation gap = own;
        gap.count = MIN(gap.count, RETECS_MAX_PARTS);
        add_parts(&gap, &theirs, -1);
        if (own.base != theirs.base) explanation_add(&gap, "starting value", own.base - theirs.base);
        add_parts(sum, &gap, weight);
    }
}

/* An agent's own parts may fall short of its priority. */
static void add_remainder(retecs_explanation *explanation, double priority) {
    double rest = priority - explanation->base, size = fabs(priority) + fabs(explanation->base);
    for (size_t i = 0; i < explanation->count; i++) {
        rest -= explanation->parts[i].value;
        size += fabs(explanation->parts[i].value);
    }
    if (fabs(rest) > ROUNDING * size) explanation_add(explanation, "unexplained", rest);
}

bool explain_against(const void *agent, const retecs_scene *scene, const double *policy, size_t row, size_t other,
                     retecs_explanation *explanation) {
    const row_range references = other == AVERAGE_ROW ? (row_range){0, scene->count} : (row_range){other, other + 1};
    const retecs_described_agent described = agent_description(scene->settings->agent);
    *explanation = (retecs_explanation){0};
    if (!described.contrast && !described.type.explain)
        return shapley_explain(agent, scene, row, references, explanation);
    (described.contrast ? sum_contrasts : subtract_explanations)(agent, scene, row, references, explanation);
    for (size_t i = references.first; i < references.end; i++)
        explanation->base += policy[i] / (double)(references.end - references.first);
    if (!explanation->method) explanation->method = "The agent's own parts";
    add_remainder(explanation, policy[row]);
    return true;
}
