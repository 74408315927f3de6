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
        names, STATE_VARIABLES + list->source_count, list->variables, visible, true, NULL};
    return formula_new(text, &words, error);
}

typedef struct {
    const retecs_scene *scene;
    const retecs_observation *rows;
    const retecs_feature *features;
    const double *sources;
    size_t source_count;
} early_rows;

static void load_row(const void *context, size_t row, formula_values *values) {
    const early_rows *const self = context;
    const retecs_scene *const scene = self->scene;
    const retecs_observation *const seen = &self->rows[row];
    retecs_reward_input *const input = &values->input;
    input->duration = seen->duration;
    input->budget = scene->budget;
    input->tests = (double)scene->cycle_rows;
    input->cycle = (double)scene->cycle;
    input->runs = seen->past.runs;
    input->past_failures = seen->past.failures;
    input->since_failure = seen->past.since_failure;
    input->feature_count = scene->feature_count;
    input->features = scene->feature_count ? self->features + row * scene->feature_count : NULL;
    for (size_t k = 0; k < values->results; k++)
        input->h[k] = (double)(seen->past.results >> k & 1);
    values->extra[S_DURATION] = seen->s_duration;
    values->extra[S_RECENCY] = seen->s_recency;
    values->extra[FADING] = values->fading ? past_fading(&seen->past) : 0;
    for (size_t i = 0; i < self->source_count; i++)
        values->extra[STATE_VARIABLES + i] = self->sources[row * self->source_count + i];
}

void policy_formula_values(formula *compiled, const retecs_scene *scene, const double *sources,
                           size_t source_count, double *values) {
    const early_rows real = {scene, scene->real_rows, scene->real_features, sources, source_count};
    const early_rows asked = {scene, scene->rows, scene->features, sources, source_count};
    formula_aggregate(compiled, &(formula_rows){scene->cycle_rows, load_row, &real});
    const formula_rows rows = {scene->count, load_row, &asked};
    for (size_t row = 0; row < scene->count; row++)
        values[row] = formula_evaluate(compiled, &rows, row) + 0.0;
}

/* A mistake's column counts only where the text is still the user's own. */
static bool compiles(const char *text, const char *typed, const feature_list *list, size_t visible,
                     retecs_error *error) {
    formula *const compiled = policy_formula_new(text, list, visible, error);
    formula_free(compiled);
    if (compiled || !error || !error->column || strncmp(text, typed, error->column) == 0)
        return compiled != NULL;
    const char *const detail = strstr(error->message, ": ");
    if (detail)
        memmove(error->message, detail + 2, strlen(detail + 2) + 1);
    error->column = 0;
    return false;
}

bool early_check_features(const feature_list *list, retecs_error *error) {
    for (size_t i = 0; i < list->count; i++) {
        if (list->formulas[i] && !compiles(list->formulas[i], "", list, i, error))
            return FAIL_WITHIN(error, "feature %s", list->labels[i]);
    }
    return true;
}

bool early_check_policy(const feature_list *list, const char *typed, retecs_error *error) {
    return compiles(list->policy, typed, list, list->count, error) ||
           FAIL_WITHIN(error, "policy '%.200s'", typed);
}
