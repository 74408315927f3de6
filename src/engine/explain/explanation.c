#include "engine/explain/explanation.h"

#include <math.h>
#include <string.h>

#include "engine/explain/shapley.h"
#include "engine/settings/values.h"

/* A gap below this share of the numbers summed is rounding. */
static const double ROUNDING = 1e-9;

static double count_of(reference_rows references) {
    return (double)(references.end - references.first);
}

static bool has_name(const retecs_named_value *part, const char *name) {
    return strncmp(part->name, name, sizeof part->name - 1) == 0;
}

/* Finds a part by its name, looking at `likely_place` first; NULL if there is none. */
static retecs_named_value *find_part(retecs_explanation *explanation, const char *name,
                                     size_t likely_place) {
    if (likely_place < explanation->count && has_name(&explanation->parts[likely_place], name))
        return &explanation->parts[likely_place];
    for (size_t place = 0; place < explanation->count; place++) {
        if (has_name(&explanation->parts[place], name))
            return &explanation->parts[place];
    }
    return NULL;
}

/* Parts are matched by name, since an agent may give each row different ones. Mostly they come in
 * the same order. */
static void add_parts(retecs_explanation *sum, const retecs_explanation *more, double weight) {
    for (size_t i = 0; i < MIN(more->count, RETECS_MAX_PARTS); i++) {
        const retecs_named_value *const part = &more->parts[i];
        retecs_named_value *const total = find_part(sum, part->name, i);
        if (total) {
            total->value += weight * part->value;
        } else {
            explanation_add(sum, part->name, weight * part->value);
        }
    }
}

/* Averages the agent's own contrasts of the row with each reference. */
static void average_contrasts(const void *agent, const retecs_scene *scene, size_t row,
                              reference_rows references, retecs_explanation *mean) {
    const retecs_described_agent described = agent_description(scene->settings->agent);
    const double weight = 1 / count_of(references);
    for (size_t other = references.first; other < references.end; other++) {
        retecs_explanation contrast = {0};
        described.contrast(agent, scene, row, other, &contrast);
        mean->method = contrast.method;
        add_parts(mean, &contrast, weight);
    }
}

/* Averages the differences between the agent's explanation of the row and that of each reference.
 * They are taken pair by pair, so that a part in which all rows agree is exactly 0. */
static void average_differences(const void *agent, const retecs_scene *scene, size_t row,
                                reference_rows references, retecs_explanation *mean) {
    const retecs_agent_type *const type = scene->settings->agent;
    retecs_explanation of_row = {0};
    type->explain(agent, scene, row, &of_row);
    of_row.count = MIN(of_row.count, RETECS_MAX_PARTS);
    mean->method = of_row.method;

    const double weight = 1 / count_of(references);
    for (size_t other = references.first; other < references.end; other++) {
        retecs_explanation of_other = {0};
        type->explain(agent, scene, other, &of_other);

        retecs_explanation difference = of_row;
        add_parts(&difference, &of_other, -1);
        if (of_row.base != of_other.base)
            explanation_add(&difference, "starting value", of_row.base - of_other.base);
        add_parts(mean, &difference, weight);
    }
}

/* An agent's own parts may not add up to its priority. What is missing becomes one more part. */
static void add_remainder(retecs_explanation *explanation, double priority) {
    double rest = priority - explanation->base;
    double size = fabs(priority) + fabs(explanation->base);
    for (size_t i = 0; i < explanation->count; i++) {
        rest -= explanation->parts[i].value;
        size += fabs(explanation->parts[i].value);
    }
    if (fabs(rest) > ROUNDING * size)
        explanation_add(explanation, "unexplained", rest);
}

static reference_rows references_for(const retecs_scene *scene, size_t other) {
    if (other == AVERAGE_ROW)
        return (reference_rows){.first = 0, .end = scene->count};
    return (reference_rows){.first = other, .end = other + 1};
}

bool explain_against(const void *agent, const retecs_scene *scene, const double *policy, size_t row,
                     size_t other, retecs_explanation *explanation) {
    const reference_rows references = references_for(scene, other);
    const retecs_described_agent described = agent_description(scene->settings->agent);
    *explanation = (retecs_explanation){0};
    if (described.contrast) {
        average_contrasts(agent, scene, row, references, explanation);
    } else if (described.type.explain) {
        average_differences(agent, scene, row, references, explanation);
    } else {
        return shapley_explain(agent, scene, row, references, explanation);
    }

    for (size_t i = references.first; i < references.end; i++)
        explanation->base += policy[i] / count_of(references);
    if (!explanation->method)
        explanation->method = "The agent's own parts";
    add_remainder(explanation, policy[row]);
    return true;
}
