#include "engine/settings/settings.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/agent.h"

#define OPTION_PREFIX "option."

static const char *setting_name_at(size_t index) {
    const setting *const entry = setting_at(NULL, index);
    return entry ? entry->name : NULL;
}

/* A copy of the text with one character in place of another. */
static setting_text replaced(const char *text, char from, char to) {
    setting_text copy;
    snprintf(copy.text, sizeof copy.text, "%s", text);
    for (char *c = copy.text; *c; c++) {
        if (*c == from)
            *c = to;
    }
    return copy;
}

static setting_text with_hyphens(const char *name) {
    return replaced(name, '_', '-');
}

const setting *setting_find_built_in(const char *name, retecs_error *error) {
    size_t index;
    if (!name_find("setting", with_hyphens(name).text, setting_name_at, &index, error))
        return NULL;
    return setting_at(NULL, index);
}

bool is_option_key(const char *key) {
    return strncmp(key, OPTION_PREFIX, strlen(OPTION_PREFIX)) == 0;
}

/* The name with hyphens, and without any "option." before it. */
static setting_text bare_name(const char *name) {
    if (is_option_key(name))
        name += strlen(OPTION_PREFIX);
    return with_hyphens(name);
}

static const setting *find_option(const retecs_settings *settings, const char *name) {
    const setting_text wanted = bare_name(name);
    FOR_EACH_SETTING(entry, settings) {
        if (entry->owner && strcmp(with_hyphens(entry->name).text, wanted.text) == 0)
            return entry;
    }
    return NULL;
}

static void report_unknown(const retecs_settings *settings, const char *name, retecs_error *error) {
    const char *candidates[MAX_SETTINGS + 1] = {0};
    size_t count = 0;
    FOR_EACH_SETTING(entry, settings) {
        if (entry->owner || !is_option_key(name))
            candidates[count++] = entry->name;
    }
    if (!count) {
        error_set(error, RETECS_BAD_USAGE, "unknown setting '%.80s': agent %s has no options", name,
                  settings->agent->name);
        return;
    }

    /* The search fails, with an error that suggests the nearest name. */
    size_t index;
    name_find_in("setting", bare_name(name).text, candidates, &index, error);
}

const setting *settings_find(const retecs_settings *settings, const char *name,
                             retecs_error *error) {
    const setting *const built_in = setting_find_built_in(name, NULL);
    if (built_in && built_in->index < ENGINE_SETTINGS)
        return built_in;
    const setting *const option = find_option(settings, name);
    if (option)
        return option;
    if (built_in)
        return built_in;

    report_unknown(settings, name, error);
    return NULL;
}

setting_text setting_key(const setting *entry) {
    const char *const prefix = entry->owner ? OPTION_PREFIX : "";
    setting_text key = {""};
    text_append(key.text, sizeof key.text, "%s%s", prefix, replaced(entry->name, '-', '_').text);
    return key;
}

setting_text setting_agents(const setting *entry) {
    setting_text names = {""};
    const bool affects_all = entry->index < ENGINE_SETTINGS && !entry->agent_flag;
    if (affects_all)
        return names;

    if (entry->owner)
        setting_text_join(&names, " ", entry->owner->name);
    retecs_settings trial = {0};
    for (size_t i = 0; agent_type_at(i); i++) {
        retecs_settings_use_agent(&trial, agent_type_at(i));
        if (setting_applies(entry, &trial))
            setting_text_join(&names, " ", trial.agent->name);
    }
    return names;
}

bool setting_adds_up(const setting *entry) {
    return entry->type == SET_FEATURES || entry->type == SET_WITHOUT;
}

bool settings_check_change(const retecs_settings *from, const retecs_settings *to,
                           retecs_error *error) {
    FOR_EACH_SETTING(entry, from) {
        if (entry->fixed && setting_applies(entry, from) && setting_differs(entry, from, to)) {
            return FAIL_USAGE(error,
                              "%s cannot change mid-run (from %s to %s): what the agent has "
                              "learned depends on it",
                              entry->name, setting_format(entry, from).text,
                              setting_format(entry, to).text);
        }
    }
    return true;
}

static bool is_valid_option_name(const char *name) {
    static const char allowed[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_";
    const size_t length = strlen(name);
    return length > 0 && length < RETECS_MAX_SETTING_TEXT && strspn(name, allowed) == length;
}

static bool check_option(const retecs_settings *settings, const setting *option,
                         retecs_error *error) {
    if (!is_valid_option_name(option->name)) {
        return FAIL_USAGE(
            error, "'%.80s' is not a name of 1 to %d letters, digits, hyphens and underscores",
            option->name, RETECS_MAX_SETTING_TEXT - 1);
    }
    if (settings_find(settings, setting_key(option).text, NULL) != option)
        return FAIL_USAGE(error, "%s is declared twice", option->name);

    /* Its values under the presets must be ones that it takes. */
    retecs_settings trial = *settings;
    if (!setting_parse(option, &trial, option->initial, error))
        return false;
    if (!option->authors)
        return true;
    return setting_parse(option, &trial, option->authors, error);
}

static bool check_declarations(const retecs_settings *settings, retecs_error *error) {
    const size_t count = agent_description(settings->agent).setting_count;
    if (count > RETECS_MAX_SETTINGS)
        return FAIL_USAGE(error, "there may be at most %d", RETECS_MAX_SETTINGS);
    if (settings->declared_count < count) {
        return FAIL_USAGE(error,
                          "the one at index %zu lacks a name, a type, a default or its choices",
                          settings->declared_count);
    }

    for (size_t k = 0; k < settings->option_count; k++) {
        if (!check_option(settings, &settings->options[k], error))
            return false;
    }
    return true;
}

bool settings_check_agent(const retecs_settings *settings, retecs_error *error) {
    if (!check_declarations(settings, error))
        return FAIL_WITHIN(error, "the settings that agent %s declares", settings->agent->name);
    return true;
}

void settings_init(retecs_settings *settings) {
    *settings = (retecs_settings){.features = &no_features};
    FOR_EACH_SETTING(entry, NULL)
        setting_parse(entry, settings, entry->initial, NULL);
}

retecs_settings *retecs_settings_new(retecs_error *error) {
    retecs_settings *const settings = allocate(1, sizeof *settings, error);
    if (!settings)
        return NULL;
    settings_init(settings);
    settings->columns = ""; /* the library's histories have no further columns */
    return settings;
}

void retecs_settings_free(retecs_settings *settings) {
    free(settings);
}

bool retecs_settings_set(retecs_settings *settings, const char *name, const char *value,
                         retecs_error *error) {
    const setting *const entry = settings_find(settings, name, error);
    if (!entry)
        return false;
    return setting_parse(entry, settings, value, error);
}

bool retecs_settings_get(const retecs_settings *settings, const char *name, char *value,
                         size_t size) {
    const setting *const entry = settings_find(settings, name, NULL);
    if (!entry)
        return false;
    snprintf(value, size, "%s", setting_format(entry, settings).text);
    return true;
}

size_t retecs_settings_features(const retecs_settings *settings) {
    return settings_features(settings)->count;
}

/* The value of one of the chosen agent's own settings; all zero if it declares no such setting. */
static const setting_value *declared_value(const retecs_settings *settings, size_t index) {
    static const setting_value none = {.text = ""};
    if (index >= settings->declared_count)
        return &none;
    return &settings->values[settings->declared[index]];
}

double retecs_setting_number(const retecs_settings *settings, size_t index) {
    return declared_value(settings, index)->number;
}

size_t retecs_setting_count(const retecs_settings *settings, size_t index) {
    return declared_value(settings, index)->count;
}

const char *retecs_setting_text(const retecs_settings *settings, size_t index) {
    return declared_value(settings, index)->text;
}

const size_t *retecs_setting_layers(const retecs_settings *settings, size_t index) {
    return declared_value(settings, index)->layers;
}

void retecs_settings_use_reward(retecs_settings *settings, const char *name,
                                retecs_reward_function function, void *context) {
    snprintf(settings->reward, sizeof settings->reward, "%s", name);
    settings->reward_file[0] = '\0';
    settings->reward_program = NULL;
    settings->reward_columns = NULL;
    settings->reward_function = function;
    settings->reward_context = context;
}

double settings_budget(const retecs_settings *settings, double total) {
    return settings->time_limit > 0 ? settings->time_limit : total * settings->budget;
}

bool settings_allow_learning(const retecs_settings *settings) {
    return settings->agent->learn && settings->learn == LEARN_ON;
}
