#include "explorer/reload.h"

#include <string.h>

#include "explorer/work.h"
#include "io/store/settings_io.h"
#include "outside/outside.h"

static void warn_of(explorer_model *model, const retecs_error *error) {
    model_fail(model, error, "The previous run stays.", "");
}

/* A file that a run's formula came from. */
typedef struct {
    const char *path;
    file_stamp *stamp;
} followed;

static followed file_of(explorer_run *run, const setting *which) {
    const retecs_settings *const settings = recipe_last(&run->recipe);
    if (which->type == SET_REWARD)
        return (followed){settings->reward_file, &run->reward_file};
    return (followed){settings->agent->flags & FOLLOWS_POLICY ? settings->policy_file : "",
                      &run->policy_file};
}

static void reload(explorer_model *model, const setting *which, size_t slot, const char *path) {
    const run_recipe *const before = &model->runs[slot]->recipe;
    run_recipe recipe = *before;
    retecs_settings *const settings = &recipe.settings[recipe.stages - 1];
    retecs_error error;
    const bool read = settings_assign_file(which, settings, path, &error);
    if (read && !setting_differs(which, settings, recipe_last(before))) {
        model->message[0] = '\0';
    } else if (!read || !work_start_run(model, &recipe, slot, &error)) {
        warn_of(model, &error);
    } else if (model->run_count > 1) {
        model_tell(model, "Reloaded %s in run %zu", path, slot + 1);
    } else {
        model_tell(model, "Reloaded %s", path);
    }
}

/* One saving changes one run: other runs of the same file keep the formula that they have. */
static watch_result watch_formula(explorer_model *model, const setting *which, size_t slot) {
    const followed file = file_of(model->runs[slot], which);
    file_stamp now;
    if (!file.path[0])
        return WATCH_NOTHING;
    if (model->work.candidate && model->work.slot != slot)
        return WATCH_UNCHANGED; /* its turn will come */
    /* An editor may remove or empty the file for a moment. */
    if (!file_stamp_read(file.path, &now) || !now.size || file_stamps_equal(&now, file.stamp))
        return WATCH_UNCHANGED;
    for (size_t i = 0; i < model->run_count; i++) {
        const followed other = file_of(model->runs[i], which);
        if (strcmp(other.path, file.path) == 0)
            *other.stamp = now;
    }
    reload(model, which, slot, file.path);
    return WATCH_SAVED;
}

/* The shown run has the first claim, and then the latest. */
static watch_result watch_formulas(explorer_model *model, const char *name) {
    const setting *const which = setting_find(name, NULL);
    watch_result result = watch_formula(model, which, model->at.run);
    for (size_t slot = model->run_count; slot-- > 0 && !model->work.candidate;) {
        const watch_result next = watch_formula(model, which, slot);
        result = MAX(result, next);
    }
    return result;
}

/* Options that the user changed stay; the others take the new file's defaults. */
static void use_new_version(retecs_settings *settings, const retecs_agent_type *type) {
    const retecs_settings old = *settings;
    retecs_settings_use_agent(settings, type);
    for (const setting *option = old.options; option < old.options + old.option_count; option++) {
        const setting_text value = setting_format(option, &old);
        if (strcmp(value.text, option->initial) != 0)
            retecs_settings_set(settings, setting_key(option).text, value.text, NULL);
    }
}

static watch_result watch_agent(explorer_model *model) {
    const retecs_agent_type *const old = model->current->recipe.settings->agent;
    if (!outside_file(old))
        return WATCH_NOTHING;
    if (!outside_file_was_saved(old))
        return WATCH_UNCHANGED;
    retecs_error error;
    const retecs_agent_type *const type = outside_open(old->name, AS_AGENT, &error);
    run_recipe recipe = model->current->recipe;
    for (size_t i = 0; type && i < recipe.stages; i++)
        use_new_version(&recipe.settings[i], type);
    if (type && model->work.candidate)
        work_cancel(model);
    work_resume(model);
    const bool full = model->run_count == MOST_EXPLORER_RUNS;
    if (!type || !work_start_run(model, &recipe, full ? model->at.run : model->run_count, &error)) {
        model_fail(model, &error, "The previous run stays.", model_output_hint(recipe.settings));
    } else if (full) {
        model_tell(model,
                   "Reloaded %s in place of this run, since there are %d; u brings that back.",
                   old->name, MOST_EXPLORER_RUNS);
    } else {
        model_tell(model, "Reloaded %s as run %zu; 5 compares it with the earlier one.", old->name,
                   model->run_count + 1);
    }
    return WATCH_SAVED;
}

/* As a formula's file does, it replaces the run; in a fork, from where that took it up. */
static watch_result watch_reward_program(explorer_model *model) {
    run_recipe recipe = model->current->recipe;
    const reward_program *const old = recipe_last(&recipe)->reward_program;
    if (!outside_file(old))
        return WATCH_NOTHING;
    if ((model->work.candidate && model->work.slot != model->at.run) ||
        !outside_file_was_saved(old))
        return WATCH_UNCHANGED;
    retecs_error error;
    bool ok = outside_open(old->name, AS_REWARD, &error) != NULL;
    for (size_t i = 0; ok && i < recipe.stages; i++) {
        if (recipe.settings[i].reward_program == old)
            ok = retecs_settings_set(&recipe.settings[i], "reward", old->name, &error);
    }
    if (ok && work_start_run(model, &recipe, model->at.run, &error)) {
        model_tell(model, "Reloaded %s", old->name);
    } else {
        model_fail(model, &error, "The previous run stays.",
                   model_output_hint(recipe_last(&recipe)));
    }
    return WATCH_SAVED;
}

watch_result watch_files(explorer_model *model) {
    const watch_result reward_file = watch_formulas(model, "reward");
    const watch_result policy_file = watch_formulas(model, "policy");
    const watch_result agent_file = watch_agent(model);
    const watch_result program_file = watch_reward_program(model);
    return MAX(MAX(reward_file, policy_file), MAX(agent_file, program_file));
}
