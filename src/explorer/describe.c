#include "explorer/describe.h"

#include <string.h>

#include "base/abridge.h"
#include "outside/outside.h"

/* An agent from a file goes by the file's name, without the folders. */
static const char *short_agent_name(const retecs_agent_type *agent) {
    if (!outside_file(agent))
        return agent->name;
    const char *const slash = strrchr(agent->name, '/');
    return slash ? slash + 1 : agent->name;
}

short_text agent_label(const retecs_settings *settings) {
    const retecs_agent_type *const agent = settings->agent;
    short_text label = short_format("%.36s", short_agent_name(agent));
    const size_t version = outside_version(agent);
    if (version > 1)
        text_append(label.text, sizeof label.text, " v%zu", version);
    if (agent->flags & RETECS_SEES_VERDICTS)
        text_append(label.text, sizeof label.text, " (sees verdicts)");
    return label;
}

/* Whether the words that a run's description starts with already give this setting. */
static bool opens_description(const setting *entry) {
    return entry->type == SET_AGENT || entry->type == SET_REWARD || entry->type == SET_POLICY;
}

static void append_setting(char *text, size_t size, const setting *entry,
                           const retecs_settings *settings) {
    text_append(text, size, " %s=%s", entry->name, setting_format(entry, settings).text);
}

/* Appends where a later stage of a fork starts, and what it changes. */
static void append_stage(char *text, size_t size, const run_recipe *recipe, size_t index) {
    const retecs_settings *const before = &recipe->settings[index - 1];
    const retecs_settings *const after = &recipe->settings[index];
    text_append(text, size, ", from %zu:", recipe->from[index]);

    const size_t length = strlen(text);
    FOR_EACH_SETTING(entry, after) {
        if (setting_applies(entry, after) && setting_differs(entry, before, after))
            append_setting(text, size, entry, after);
    }
    if (strlen(text) == length)
        text_append(text, size, " unchanged");
}

static void append_edits(char *text, size_t size, const retecs_history *history,
                         const edit_list *edits) {
    for (size_t i = 0; i < edits->count; i++) {
        const verdict_edit *const edit = &edits->items[i];
        const char *const heading = i == 0 ? "edited: " : "";
        const char *const verdict = edit->fails ? "fails" : "passes";
        text_append(text, size, ", %s%s %s in %zu", heading,
                    name_in_sentence(&history->names, edit->test).text, verdict, edit->first);
        if (edit->last > edit->first)
            text_append(text, size, " to %zu", edit->last);
    }
}

/* Whether a setting is not at its default, and neither the header nor the start of a description
 * shows it anyway. */
static bool is_further_change(const setting *entry, const retecs_settings *settings) {
    static const char *const always_shown[] = {"knowledge", "seed", "learn", "preset"};
    for (size_t i = 0; i < COUNT_OF(always_shown); i++) {
        if (strcmp(entry->name, always_shown[i]) == 0)
            return false;
    }
    if (opens_description(entry) || !setting_applies(entry, settings))
        return false;
    return strcmp(setting_format(entry, settings).text, setting_preset_value(entry, settings)) != 0;
}

void describe_changes(const retecs_settings *settings, char *text, size_t size) {
    size_t unlisted = 0;
    FOR_EACH_SETTING(entry, settings) {
        if (is_further_change(entry, settings))
            unlisted++;
    }

    text[0] = '\0';
    FOR_EACH_SETTING(entry, settings) {
        if (!is_further_change(entry, settings))
            continue;
        /* While other settings are unlisted, there must still be room for their count. */
        const size_t overhead = unlisted > 1 ? sizeof " = +9 set" : sizeof " =";
        const size_t needed =
            strlen(entry->name) + strlen(setting_format(entry, settings).text) + overhead;
        if (strlen(text) + needed > size)
            continue;
        append_setting(text, size, entry, settings);
        unlisted--;
    }
    if (unlisted)
        text_append(text, size, " +%zu set", unlisted);
}

static retecs_settings with_knowledge_settled(const explorer_model *model,
                                              const retecs_settings *settings) {
    retecs_settings copy = *settings;
    knowledge_resolve(&copy, model->history, NULL);
    return copy;
}

/* How each of a run's settings stands among the other runs, by the setting's index. */
typedef struct {
    bool shared[MAX_SETTINGS];  /* some other run has the setting too */
    bool differs[MAX_SETTINGS]; /* and gives it another value */
} setting_standing;

static void compare_settings(const retecs_settings *settings, const retecs_settings *other,
                             setting_standing *standing) {
    FOR_EACH_SETTING(entry, settings) {
        const bool other_has_it =
            entry->owner ? entry->owner == other->agent : setting_applies(entry, other);
        if (!other_has_it)
            continue;
        standing->shared[entry->index] = true;
        if (setting_differs(entry, other, settings))
            standing->differs[entry->index] = true;
    }
}

/* Appends the settings in which some other run differs from this one, and those that only this run
 * has, unless they are at their defaults. */
static void append_differences(char *text, size_t size, const explorer_model *model,
                               const retecs_settings *settings) {
    const retecs_settings settled = with_knowledge_settled(model, settings);
    setting_standing standing = {0};
    for (size_t i = 0; i < model->run_count; i++) {
        if (model->runs[i]->recipe.settings == settings)
            continue;
        const retecs_settings other =
            with_knowledge_settled(model, model->runs[i]->recipe.settings);
        compare_settings(&settled, &other, &standing);
    }

    FOR_EACH_SETTING(entry, &settled) {
        if (opens_description(entry) || !setting_applies(entry, &settled))
            continue;
        const bool only_here = model->run_count > 1 && !standing.shared[entry->index];
        if (standing.differs[entry->index] || (only_here && is_further_change(entry, &settled)))
            append_setting(text, size, entry, &settled);
    }
}

void describe_run(const explorer_model *model, const run_recipe *recipe, char *text, size_t size) {
    const retecs_settings *const first = &recipe->settings[0];
    if (first->agent->flags & FOLLOWS_POLICY) {
        snprintf(text, size, "policy %s", first->policy);
    } else {
        snprintf(text, size, "%s · %s", agent_label(first).text, first->reward);
    }
    if (is_played(first))
        text_append(text, size, " (%s)", counted(cycles_played(first), "cycle").text);

    append_differences(text, size, model, first);
    for (size_t index = 1; index < recipe->stages; index++)
        append_stage(text, size, recipe, index);
    append_edits(text, size, model->history, &first->edits);
}
