#include "study/recipe.h"

#include <string.h>

#include "agents/player.h"
#include "engine/edits.h"
#include "engine/formula/reward.h"
#include "io/csv/feature_columns.h"

run_recipe recipe_of(const retecs_settings *settings) {
    return (run_recipe){.stages = 1, .from = {1}, .settings = {*settings}};
}

const retecs_settings *recipe_at(const run_recipe *recipe, size_t cycle) {
    size_t index = 0;
    while (index + 1 < recipe->stages && recipe->from[index + 1] <= cycle)
        index++;
    return &recipe->settings[index];
}

const retecs_settings *recipe_last(const run_recipe *recipe) {
    return &recipe->settings[recipe->stages - 1];
}

bool recipe_is_plain(const run_recipe *recipe) {
    const retecs_settings *const first = &recipe->settings[0];
    return recipe->stages == 1 && !first->edits.count && !is_played(first);
}

static bool value_changes_run(const setting *entry, const retecs_settings *a,
                              const retecs_settings *b) {
    /* A reward's name and its formula are the same reward. */
    if (entry->type == SET_REWARD)
        return strcmp(reward_formula(a->reward), reward_formula(b->reward)) != 0;
    return setting_applies(entry, a) && setting_differs(entry, a, b);
}

static bool settings_alike(const retecs_settings *a, const retecs_settings *b) {
    if (a->agent != b->agent)
        return false;
    if (a->reward_function != b->reward_function || a->reward_program != b->reward_program)
        return false;
    if (!edits_alike(&a->edits, &b->edits))
        return false;
    if (is_played(a) && a->played != b->played)
        return false;
    FOR_EACH_SETTING(entry, a) {
        if (value_changes_run(entry, a, b))
            return false;
    }
    return true;
}

bool recipes_alike(const run_recipe *a, const run_recipe *b) {
    if (a->stages != b->stages)
        return false;
    for (size_t i = 0; i < a->stages; i++) {
        if (a->from[i] != b->from[i] || !settings_alike(&a->settings[i], &b->settings[i]))
            return false;
    }
    return true;
}

static retecs_settings stage_settings(const run_recipe *recipe, size_t index,
                                      uint64_t seed_offset) {
    retecs_settings settings = recipe->settings[index];
    settings.seed += seed_offset;
    return settings;
}

static bool add_later_stages(retecs_run *run, const run_recipe *recipe, dataset *data,
                             uint64_t seed_offset, retecs_error *error) {
    for (size_t i = 1; i < recipe->stages; i++) {
        const retecs_settings settings = stage_settings(recipe, i, seed_offset);
        if (!provide_columns(data, &settings, error))
            return false;
        if (!retecs_run_change(run, recipe->from[i], &settings, error))
            return false;
    }
    return true;
}

retecs_run *recipe_start(const run_recipe *recipe, const run_input *input, uint64_t seed_offset,
                         run_options options, retecs_error *error) {
    const retecs_settings first = stage_settings(recipe, 0, seed_offset);
    /* A player does not go on from a saved agent. */
    const run_input data_alone = {.data = input->data};
    const run_input *const start = is_played(&first) ? &data_alone : input;

    retecs_run *const run = run_input_start(start, &first, options, error);
    if (!run)
        return NULL;
    if (!add_later_stages(run, recipe, input->data, seed_offset, error)) {
        retecs_run_free(run);
        return NULL;
    }
    return run;
}

bool recipe_fork(run_recipe *recipe, size_t cycle, const retecs_settings *settings,
                 retecs_error *error) {
    while (recipe->stages > 1 && recipe->from[recipe->stages - 1] >= cycle)
        recipe->stages--;
    if (recipe->stages == MOST_STAGES)
        return FAIL_USAGE(error, "a run can be forked at most %d times", MOST_STAGES - 1);

    recipe->from[recipe->stages] = cycle;
    recipe->settings[recipe->stages] = *settings;
    recipe->stages++;
    return true;
}

bool recipe_change(run_recipe *recipe, const char *name, const char *value, retecs_error *error) {
    const setting *const entry = settings_find(recipe_last(recipe), name, error);
    if (!entry)
        return false;

    const size_t first_changed = entry->fixed ? 0 : recipe->stages - 1;
    for (size_t i = first_changed; i < recipe->stages; i++) {
        if (!settings_choose(entry, &recipe->settings[i], value, error))
            return false;
    }
    return true;
}

bool recipe_edit(run_recipe *recipe, verdict_edit edit, retecs_error *error) {
    if (recipe->settings[0].edits.count == MOST_EDITS)
        return FAIL_USAGE(error, "a run can have at most %d edits", MOST_EDITS);
    for (size_t i = 0; i < recipe->stages; i++) {
        edit_list *const edits = &recipe->settings[i].edits;
        edits->items[edits->count++] = edit;
    }
    return true;
}

void recipe_play(run_recipe *recipe, const played_cycle *latest) {
    for (size_t i = 0; i < recipe->stages; i++)
        settings_use_player(&recipe->settings[i], latest);
}

run_recipe recipe_baseline(const run_recipe *recipe, const char *agent, size_t knowledge) {
    run_recipe baseline = *recipe;
    for (size_t i = 0; i < baseline.stages; i++) {
        retecs_settings *const settings = &baseline.settings[i];
        retecs_settings_set(settings, "agent", agent, NULL);
        retecs_settings_set(settings, "reward", "tcfail", NULL);
        retecs_settings_set(settings, "feature", "none", NULL);
        settings->without = 0;
        if (recipe->settings[i].preset == PRESET_PRACTICAL)
            retecs_settings_set(settings, "scheduler", "fill", NULL);
        settings->knowledge = knowledge;
    }
    return baseline;
}
