#include "study/recipe.h"

#include <string.h>

#include "agents/player.h"
#include "engine/edits.h"
#include "engine/reward.h"
#include "io/csv/feature_columns.h"

recipe recipe_of(const retecs_settings *settings) {
    return (recipe){.stages = 1, .from = {1}, .settings = {*settings}};
}

const retecs_settings *recipe_at(const recipe *plan, size_t cycle) {
    size_t index = 0;
    while (index + 1 < plan->stages && plan->from[index + 1] <= cycle) index++;
    return &plan->settings[index];
}

bool recipe_fork(recipe *plan, size_t cycle, const retecs_settings *settings, retecs_error *error) {
    while (plan->stages > 1 && plan->from[plan->stages - 1] >= cycle) plan->stages--;
    if (plan->stages == MOST_STAGES) return FAIL_USAGE(error, "a run can be forked at most %d times", MOST_STAGES - 1);
    plan->from[plan->stages] = cycle;
    plan->settings[plan->stages++] = *settings;
    return true;
}

retecs_run *recipe_start(const recipe *plan, const subject *origin, uint64_t seed_offset, retecs_error *error) {
    const subject fresh = {.data = origin->data}; /* a loaded agent is not the player's past */
    retecs_run *run = NULL;
    for (size_t i = 0; i < plan->stages; i++) {
        retecs_settings settings = plan->settings[i];
        settings.seed += seed_offset;
        if (i == 0) run = subject_run(is_played(&settings) ? &fresh : origin, &settings, error);
        if (run && (i == 0 || (provide_columns(origin->data, &settings, error) &&
                               retecs_run_change(run, plan->from[i], &settings, error))))
            continue;
        retecs_run_free(run);
        return NULL;
    }
    return run;
}

bool recipe_is_plain(const recipe *plan) {
    return plan->stages == 1 && !plan->settings->edits.count && !is_played(plan->settings);
}

const retecs_settings *recipe_last(const recipe *plan) {
    return &plan->settings[plan->stages - 1];
}

bool recipe_change(recipe *plan, const char *name, const char *value, retecs_error *error) {
    const setting *const which = settings_find(recipe_last(plan), name, error);
    if (!which) return false;
    for (size_t i = which->fixed ? 0 : plan->stages - 1; i < plan->stages; i++)
        if (!settings_choose(which, &plan->settings[i], value, error)) return false;
    return true;
}

bool recipe_edit(recipe *plan, verdict_edit edit, retecs_error *error) {
    if (plan->settings->edits.count == MOST_EDITS)
        return FAIL_USAGE(error, "a run can have at most %d edits", MOST_EDITS);
    for (size_t i = 0; i < plan->stages; i++) plan->settings[i].edits.of[plan->settings[i].edits.count++] = edit;
    return true;
}

void recipe_play(recipe *plan, const played_cycle *latest) {
    for (size_t i = 0; i < plan->stages; i++) settings_use_player(&plan->settings[i], latest);
}

recipe recipe_baseline(const recipe *plan, const char *agent, size_t knowledge) {
    recipe baseline = *plan;
    for (size_t i = 0; i < baseline.stages; i++) {
        retecs_settings_set(&baseline.settings[i], "agent", agent, NULL);
        retecs_settings_set(&baseline.settings[i], "reward", "tcfail", NULL);
        retecs_settings_set(&baseline.settings[i], "feature", "none", NULL);
        baseline.settings[i].without = 0;
        if (plan->settings[i].preset == PRESET_PRACTICAL)
            retecs_settings_set(&baseline.settings[i], "scheduler", "fill", NULL);
        baseline.settings[i].knowledge = knowledge;
    }
    return baseline;
}

/* A reward's name and its formula are the same reward. */
static bool settings_alike(const retecs_settings *a, const retecs_settings *b) {
    if (a->agent != b->agent || a->reward_function != b->reward_function || a->reward_program != b->reward_program ||
        !edits_alike(&a->edits, &b->edits))
        return false;
    if (is_played(a) && a->played != b->played) return false;
    FOR_EACH_SETTING(which, a) {
        if (which->type == SET_REWARD ? strcmp(reward_formula(a->reward), reward_formula(b->reward)) != 0
                                      : setting_applies(which, a) && setting_differs(which, a, b))
            return false;
    }
    return true;
}

bool recipes_alike(const recipe *a, const recipe *b) {
    bool alike = a->stages == b->stages;
    for (size_t i = 0; alike && i < a->stages; i++)
        alike = a->from[i] == b->from[i] && settings_alike(&a->settings[i], &b->settings[i]);
    return alike;
}
