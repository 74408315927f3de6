#include "explorer/reload.h"

#include <string.h>

#include "explorer/work.h"
#include "io/store/settings_io.h"
#include "outside/outside.h"

static void report_failed_reload(explorer_model *model, const retecs_error *error,
                                 const char *hint) {
    model_fail(model, error, "The previous run stays.", hint);
}

static bool another_run_is_relearning(const explorer_model *model, size_t slot) {
    return model->work.candidate && model->work.slot != slot;
}

/* A file that a run's formula came from. */
typedef struct {
    const char *path; /* empty if there is none */
    file_stamp *stamp;
} formula_file;

/* In this file, `watched` is the setting `reward` or the setting `policy`. */
static formula_file formula_file_of(explorer_run *run, const setting *watched) {
    const retecs_settings *const settings = recipe_last(&run->recipe);
    if (watched->type == SET_REWARD)
        return (formula_file){.path = settings->reward_file, .stamp = &run->reward_file};
    const char *const path = settings->agent->flags & FOLLOWS_POLICY ? settings->policy_file : "";
    return (formula_file){.path = path, .stamp = &run->policy_file};
}

static bool reload_formula(explorer_model *model, const setting *watched, size_t slot,
                           const char *path, retecs_error *error) {
    const run_recipe *const before = &model->runs[slot]->recipe;
    run_recipe recipe = *before;
    retecs_settings *const settings = &recipe.settings[recipe.stages - 1];
    if (!settings_assign_file(watched, settings, path, error))
        return false;
    /* The file may have been mended back to the run's formula, so a complaint about it must go. */
    if (!setting_differs(watched, settings, recipe_last(before))) {
        model->message[0] = '\0';
        return true;
    }

    if (!work_start_run(model, &recipe, slot, error))
        return false;
    if (model->run_count > 1) {
        model_tell(model, "Reloaded %s in run %zu", path, slot + 1);
    } else {
        model_tell(model, "Reloaded %s", path);
    }
    return true;
}

/* Saving a file changes only one run. Other runs of the same file keep their formula. */
static watch_result watch_formula(explorer_model *model, const setting *watched, size_t slot) {
    const formula_file file = formula_file_of(model->runs[slot], watched);
    if (!file.path[0])
        return WATCH_NOTHING;
    /* This run's turn comes once the other has been computed. */
    if (another_run_is_relearning(model, slot))
        return WATCH_UNCHANGED;
    /* An editor may remove or empty the file for a moment. */
    file_stamp now;
    if (!file_stamp_read(file.path, &now) || !now.size || file_stamps_equal(&now, file.stamp))
        return WATCH_UNCHANGED;

    for (size_t i = 0; i < model->run_count; i++) {
        const formula_file other = formula_file_of(model->runs[i], watched);
        if (strcmp(other.path, file.path) == 0)
            *other.stamp = now;
    }
    retecs_error error;
    if (!reload_formula(model, watched, slot, file.path, &error))
        report_failed_reload(model, &error, "");
    return WATCH_SAVED;
}

/* The shown run has the first claim to a saved file, and then the other runs, from the last. */
static watch_result watch_formulas(explorer_model *model, const char *setting_name) {
    const setting *const watched = setting_find_built_in(setting_name, NULL);
    watch_result result = watch_formula(model, watched, model->at.run);
    for (size_t slot = model->run_count; slot-- > 0;) {
        if (model->work.candidate)
            break;
        const watch_result next = watch_formula(model, watched, slot);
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

/* Brings the shown run's `recipe` up to date, and starts a run of it beside the shown one. */
static bool reload_agent(explorer_model *model, run_recipe *recipe, retecs_error *error) {
    const char *const name = recipe->settings->agent->name;
    const retecs_agent_type *const type = outside_open(name, AS_AGENT, error);
    if (type && model->work.candidate)
        work_cancel(model);
    work_resume(model);
    if (!type)
        return false;

    for (size_t i = 0; i < recipe->stages; i++)
        use_new_version(&recipe->settings[i], type);
    const bool full = model->run_count == MOST_EXPLORER_RUNS;
    const size_t slot = full ? model->at.run : model->run_count;
    if (!work_start_run(model, recipe, slot, error))
        return false;

    if (full) {
        model_tell(model,
                   "Reloaded %s in place of this run, since there are %d; u brings that back.",
                   name, MOST_EXPLORER_RUNS);
    } else {
        model_tell(model, "Reloaded %s as run %zu; 5 compares it with the earlier one.", name,
                   slot + 1);
    }
    return true;
}

static watch_result watch_agent(explorer_model *model) {
    const retecs_agent_type *const agent = model->shown_run->recipe.settings->agent;
    if (!outside_file(agent))
        return WATCH_NOTHING;
    if (!outside_file_was_saved(agent))
        return WATCH_UNCHANGED;

    run_recipe recipe = model->shown_run->recipe;
    retecs_error error;
    if (!reload_agent(model, &recipe, &error))
        report_failed_reload(model, &error, model_output_hint(recipe.settings));
    return WATCH_SAVED;
}

/* Brings the shown run's `recipe` up to date, and replaces the run, as a formula's file does. In a
 * fork, only the stages that use the program change. */
static bool reload_reward_program(explorer_model *model, run_recipe *recipe, retecs_error *error) {
    const reward_program *const old = recipe_last(recipe)->reward_program;
    if (!outside_open(old->name, AS_REWARD, error))
        return false;
    for (size_t i = 0; i < recipe->stages; i++) {
        if (recipe->settings[i].reward_program != old)
            continue;
        if (!retecs_settings_set(&recipe->settings[i], "reward", old->name, error))
            return false;
    }

    if (!work_start_run(model, recipe, model->at.run, error))
        return false;
    model_tell(model, "Reloaded %s", old->name);
    return true;
}

static watch_result watch_reward_program(explorer_model *model) {
    const reward_program *const program = recipe_last(&model->shown_run->recipe)->reward_program;
    if (!outside_file(program))
        return WATCH_NOTHING;
    if (another_run_is_relearning(model, model->at.run))
        return WATCH_UNCHANGED;
    if (!outside_file_was_saved(program))
        return WATCH_UNCHANGED;

    run_recipe recipe = model->shown_run->recipe;
    retecs_error error;
    if (!reload_reward_program(model, &recipe, &error))
        report_failed_reload(model, &error, model_output_hint(recipe_last(&recipe)));
    return WATCH_SAVED;
}

watch_result watch_files(explorer_model *model) {
    const watch_result reward_file = watch_formulas(model, "reward");
    const watch_result policy_file = watch_formulas(model, "policy");
    const watch_result agent_file = watch_agent(model);
    const watch_result program_file = watch_reward_program(model);
    return MAX(MAX(reward_file, policy_file), MAX(agent_file, program_file));
}
