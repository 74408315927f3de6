#include "explorer/describe.h"

#include <string.h>

#include "base/abridge.h"
#include "outside/outside.h"

short_text agent_label(const retecs_settings *settings) {
    const char *const name = settings->agent->name;
    const char *const slash = outside_file(settings->agent) ? strrchr(name, '/') : NULL;
    const size_t version = outside_version(settings->agent);
    return short_format("%.36s%s%s", slash ? slash + 1 : name,
                        version > 1 ? short_format(" v%zu", version).text : "",
                        settings->agent->flags & RETECS_SEES_VERDICTS ? " (sees verdicts)" : "");
}

/* By the words that a run's description starts with. */
static bool is_named(const setting *which) {
    return which->type == SET_AGENT || which->type == SET_REWARD || which->type == SET_POLICY;
}

static void append_changes(char *text, size_t size, const retecs_settings *from,
                           const retecs_settings *to) {
    FOR_EACH_SETTING(which, to)
        if (setting_applies(which, to) && setting_differs(which, from, to))
            text_append(text, size, " %s=%s", which->name, setting_format(which, to).text);
}

static void append_edits(char *text, size_t size, const retecs_history *history,
                         const edit_list *edits) {
    for (const verdict_edit *edit = edits->of; edit < edits->of + edits->count; edit++) {
        text_append(text, size, ", %s%s %s in %zu", edit == edits->of ? "edited: " : "",
                    name_in_sentence(&history->names, edit->test).text,
                    edit->fails ? "fails" : "passes", edit->first);
        if (edit->last > edit->first)
            text_append(text, size, " to %zu", edit->last);
    }
}

static bool is_further_change(const setting *which, const retecs_settings *settings) {
    static const char *const always_shown[] = {"knowledge", "seed", "learn", "preset"};
    for (size_t i = 0; i < COUNT_OF(always_shown); i++) {
        if (strcmp(which->name, always_shown[i]) == 0)
            return false;
    }
    return !is_named(which) && setting_applies(which, settings) &&
           strcmp(setting_format(which, settings).text, setting_preset_value(which, settings)) != 0;
}

void describe_changes(const retecs_settings *settings, char *text, size_t size) {
    size_t left = 0;
    FOR_EACH_SETTING(which, settings)
        left += is_further_change(which, settings);
    text[0] = '\0';
    FOR_EACH_SETTING(which, settings) {
        if (!is_further_change(which, settings))
            continue;
        const setting_text value = setting_format(which, settings);
        const size_t needed = strlen(which->name) + strlen(value.text) +
                              (left > 1 ? sizeof " = +9 set" : sizeof " =");
        if (strlen(text) + needed > size)
            continue;
        text_append(text, size, " %s=%s", which->name, value.text);
        left--;
    }
    if (left)
        text_append(text, size, " +%zu set", left);
}

static retecs_settings settled(const explorer_model *model, const retecs_settings *settings) {
    retecs_settings copy = *settings;
    knowledge_resolve(&copy, model->history, NULL);
    return copy;
}

/* Those in which some other run differs from it; and those that it alone has, unless they are at
 * their defaults. */
static void append_differences(char *text, size_t size, const explorer_model *model,
                               const retecs_settings *settings) {
    const retecs_settings own = settled(model, settings);
    bool differs[MAX_SETTINGS] = {0}, shared[MAX_SETTINGS] = {0};
    for (size_t i = 0; i < model->run_count; i++) {
        if (model->runs[i]->recipe.settings == settings)
            continue;
        const retecs_settings other = settled(model, model->runs[i]->recipe.settings);
        FOR_EACH_SETTING(which, &own) {
            const bool has_it =
                which->owner ? which->owner == other.agent : setting_applies(which, &other);
            shared[which->index] |= has_it;
            differs[which->index] |= has_it && setting_differs(which, &other, &own);
        }
    }
    FOR_EACH_SETTING(which, &own)
        if (!is_named(which) && setting_applies(which, &own) &&
            (differs[which->index] ||
             (!shared[which->index] && model->run_count > 1 && is_further_change(which, &own))))
            text_append(text, size, " %s=%s", which->name, setting_format(which, &own).text);
}

void describe_run(const explorer_model *model, const run_recipe *recipe, char *text, size_t size) {
    snprintf(text, size, "%s · %s", agent_label(recipe->settings).text, recipe->settings->reward);
    if (recipe->settings->agent->flags & FOLLOWS_POLICY)
        snprintf(text, size, "policy %s", recipe->settings->policy);
    if (is_played(recipe->settings))
        text_append(text, size, " (%s)", counted(cycles_played(recipe->settings), "cycle").text);
    append_differences(text, size, model, recipe->settings);
    for (size_t i = 1; i < recipe->stages; i++) {
        text_append(text, size, ", from %zu:", recipe->from[i]);
        const size_t length = strlen(text);
        append_changes(text, size, &recipe->settings[i - 1], &recipe->settings[i]);
        if (strlen(text) == length)
            text_append(text, size, " unchanged");
    }
    append_edits(text, size, model->history, &recipe->settings->edits);
}
