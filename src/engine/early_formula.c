#include "engine/early_formula.h"

#include <stdlib.h>
#include <string.h>

#include "engine/state.h"

formula *early_formula_new(const char *text, const feature_list *list, size_t visible, retecs_error *error) {
    const char *names[STATE_VARIABLES + MOST_SOURCES];
    short_text sources[MOST_SOURCES];
    memcpy(names, state_variables, sizeof state_variables);
    for (size_t i = 0; i < list->source_count; i++) {
        sources[i] = source_variable(i);
        names[STATE_VARIABLES + i] = sources[i].text;
    }
    const formula_words words = {RETECS_MAX_HISTORY, names,  STATE_VARIABLES + list->source_count, true,
                                 list->variables,    visible};
    return formula_new_with(text, &words, error);
}

/* Each result, oldest first, makes p = 0.8 * failed + 0.2 * p. */
static double fading_of(const retecs_past *past) {
    double level = 0;
    for (uint32_t age = MIN(past->runs, 64); age-- > 0;) level = 0.8 * (double)(past->results >> age & 1) + 0.2 * level;
    return level;
}

double early_formula_value(formula *compiled, const retecs_scene *scene, size_t row, const double *sources,
                           size_t source_count) {
    const retecs_observation *const seen = &scene->rows[row];
    retecs_reward_input input = {.duration = seen->duration,
                                 .budget = scene->budget,
                                 .tests = (double)scene->cycle_rows,
                                 .cycle = (double)scene->cycle,
                                 .runs = seen->past.runs,
                                 .past_failures = seen->past.failures,
                                 .since_failure = seen->past.since_failure,
                                 .features = scene_features(scene, row),
                                 .feature_count = scene->feature_count};
    for (size_t k = 0; k < RETECS_MAX_HISTORY; k++) input.h[k] = (double)(seen->past.results >> k & 1);
    double *const extra = formula_extra_values(compiled);
    extra[S_DURATION] = seen->s_duration;
    extra[S_RECENCY] = seen->s_recency;
    extra[FADING] = fading_of(&seen->past);
    for (size_t i = 0; i < source_count; i++) extra[STATE_VARIABLES + i] = sources[i];
    return formula_evaluate(&input, compiled);
}

/* A mistake's column counts only where the text is still the user's own. */
static bool compiles(const char *text, const char *typed, const feature_list *list, size_t visible,
                     retecs_error *error) {
    formula *const compiled = early_formula_new(text, list, visible, error);
    formula_free(compiled);
    if (compiled || !error || !error->column || strncmp(text, typed, error->column) == 0) return compiled != NULL;
    const char *const detail = strstr(error->message, ": ");
    if (detail) memmove(error->message, detail + 2, strlen(detail + 2) + 1);
    error->column = 0;
    return false;
}

bool early_formulas_check(const retecs_settings *settings, retecs_error *error) {
    feature_list *const list = feature_list_of(settings, error);
    bool ok = list != NULL;
    for (size_t i = 0; ok && i < list->count; i++)
        if (list->features[i].source == SIZE_MAX)
            ok = compiles(list->formulas + list->features[i].formula, "", list, i, error) ||
                 FAIL_WITHIN(error, "feature %s", list->labels[i]);
    if (ok && settings->agent && settings->agent->flags & FOLLOWS_POLICY)
        ok = compiles(list->policy, settings->policy, list, list->count, error) ||
             FAIL_WITHIN(error, "policy '%.200s'", settings->policy);
    free(list);
    return ok;
}
