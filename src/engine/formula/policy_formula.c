#include "engine/formula/policy_formula.h"

#include <stdlib.h>
#include <string.h>

#include "engine/knowledge.h"
#include "engine/state.h"

formula *policy_formula_new(const char *text, const feature_list *list, size_t visible,
                            retecs_error *error) {
    const char *names[STATE_VARIABLES + MOST_SOURCES];
    short_text sources[MOST_SOURCES];
    memcpy(names, state_variables, sizeof state_variables);
    for (size_t i = 0; i < list->source_count; i++) {
        sources[i] = source_variable(i);
        names[STATE_VARIABLES + i] = sources[i].text;
    }

    const formula_words words = {
        .extra = names,
        .extra_count = STATE_VARIABLES + list->source_count,
        .features = list->variables,
        .feature_count = visible,
        .before_the_cycle = true,
    };
    return formula_new(text, &words, error);
}

/* The rows that are loaded: the scene's own, or those of the real cycle behind a what-if. */
typedef struct {
    const retecs_scene *scene;
    const retecs_observation *rows;
    const retecs_feature *features;
    const double *sources;
    size_t source_count;
} observed_rows;

static void load_row(const void *context, size_t row, formula_values *values) {
    const observed_rows *const self = context;
    const retecs_scene *const scene = self->scene;
    const retecs_observation *const seen = &self->rows[row];
    retecs_reward_input *const input = &values->input;
    input->budget = scene->budget;
    input->tests = (double)scene->cycle_rows;
    input->cycle = (double)scene->cycle;
    input->feature_count = scene->feature_count;
    input->features = scene->feature_count ? self->features + row * scene->feature_count : NULL;
    formula_load_observation(seen, values);

    values->extra[S_DURATION] = seen->s_duration;
    values->extra[S_RECENCY] = seen->s_recency;
    values->extra[FADING] = values->fading ? past_fading(&seen->past) : 0;
    for (size_t i = 0; i < self->source_count; i++)
        values->extra[STATE_VARIABLES + i] = self->sources[row * self->source_count + i];
}

void policy_formula_values(formula *compiled, const retecs_scene *scene, const double *sources,
                           size_t source_count, double *values) {
    const observed_rows real = {
        .scene = scene,
        .rows = scene->real_rows,
        .features = scene->real_features,
        .sources = sources,
        .source_count = source_count,
    };
    const formula_rows real_rows = {.count = scene->cycle_rows, .load = load_row, .context = &real};
    formula_aggregate(compiled, &real_rows);

    observed_rows asked = real;
    asked.rows = scene->rows;
    asked.features = scene->features;
    const formula_rows asked_rows = {.count = scene->count, .load = load_row, .context = &asked};
    for (size_t row = 0; row < scene->count; row++)
        values[row] = without_negative_zero(formula_evaluate(compiled, &asked_rows, row));
}

/* Takes the column out of an error, and the "column N: " out of its message. */
static void drop_column(retecs_error *error) {
    const char *const colon = strstr(error->message, ": ");
    if (colon) {
        const char *const detail = colon + strlen(": ");
        memmove(error->message, detail, strlen(detail) + 1);
    }
    error->column = 0;
}

/* `text` is what the user `typed`, respelled. A mistake keeps its column only if the two are the
 * same up to there. */
static bool check_compiles(const char *text, const char *typed, const feature_list *list,
                           size_t visible, retecs_error *error) {
    formula *const compiled = policy_formula_new(text, list, visible, error);
    if (compiled) {
        formula_free(compiled);
        return true;
    }
    if (error && error->column && strncmp(text, typed, error->column) != 0)
        drop_column(error);
    return false;
}

bool policy_formula_check_features(const feature_list *list, retecs_error *error) {
    for (size_t i = 0; i < list->count; i++) {
        if (list->formulas[i] && !check_compiles(list->formulas[i], "", list, i, error))
            return FAIL_WITHIN(error, "feature %s", list->labels[i]);
    }
    return true;
}

bool policy_formula_check_policy(const feature_list *list, const char *typed, retecs_error *error) {
    if (!check_compiles(list->policy, typed, list, list->count, error))
        return FAIL_WITHIN(error, "policy '%.200s'", typed);
    return true;
}
