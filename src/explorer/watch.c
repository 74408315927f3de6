#include "explorer/watch.h"

#include <string.h>

#include "explorer/work.h"
#include "io/store/settings_io.h"
#include "outside/outside.h"

static void warn_of(explorer_model *model, const retecs_error *error) {
    model_warn(model, "%s. The previous run stays.", error->message);
}

static watch_result watch_formula(explorer_model *model, const char *name, const char *path, file_stamp *before) {
    file_stamp now;
    if (!path[0]) return WATCH_NOTHING;
    if (model->work.candidate && model->work.slot != model->at.run) return WATCH_UNCHANGED; /* its turn will come */
    /* An editor may remove or empty the file for a moment. */
    if (!file_stamp_read(path, &now) || !now.size) return WATCH_UNCHANGED;
    const bool saved = !file_stamps_equal(&now, before);
    *before = now;
    if (!saved) return WATCH_UNCHANGED;
    recipe plan = model->current->plan;
    retecs_settings *const settings = &plan.settings[plan.stages - 1];
    const setting *const which = setting_find(name, NULL);
    char value[MAX_PATH + 1];
    snprintf(value, sizeof value, "@%s", path);
    retecs_error error;
    const bool read = settings_assign(which, settings, value, &error);
    if (read && !setting_differs(which, settings, recipe_last(&model->current->plan)))
        model->message[0] = '\0';
    else if (read && work_start_run(model, &plan, model->at.run, &error))
        model_tell(model, "Reloaded %s", path);
    else
        warn_of(model, &error);
    return WATCH_SAVED;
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
    const retecs_agent_type *const old = model->current->plan.settings->agent;
    if (!outside_file(old)) return WATCH_NOTHING;
    if (!outside_file_was_saved(old)) return WATCH_UNCHANGED;
    retecs_error error;
    const retecs_agent_type *const type = outside_open(old->name, &error);
    recipe plan = model->current->plan;
    for (size_t i = 0; type && i < plan.stages; i++) use_new_version(&plan.settings[i], type);
    if (type && model->work.candidate) work_cancel(model);
    work_resume(model);
    const bool full = model->track_count == MOST_TRACKS;
    if (!type || !work_start_run(model, &plan, full ? model->at.run : model->track_count, &error))
        model_warn(model, "%s. The previous run stays.%s", error.message, model_output_hint(old));
    else if (full)
        model_tell(model, "Reloaded %s in place of this run, since there are %d; u brings that back.", old->name,
                   MOST_TRACKS);
    else
        model_tell(model, "Reloaded %s as run %zu; 5 compares it with the earlier one.", old->name,
                   model->track_count + 1);
    return WATCH_SAVED;
}

watch_result watch_files(explorer_model *model) {
    track *const shown = model->tracks[model->at.run];
    const retecs_settings *const settings = recipe_last(&shown->plan);
    const watch_result reward_file = watch_formula(model, "reward", settings->reward_file, &shown->reward_file);
    const watch_result policy_file = settings->agent->flags & FOLLOWS_POLICY
                                         ? watch_formula(model, "policy", settings->policy_file, &shown->policy_file)
                                         : WATCH_NOTHING;
    const watch_result agent_file = watch_agent(model);
    return MAX(MAX(reward_file, policy_file), agent_file);
}
