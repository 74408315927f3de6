#include "engine/settings/settings.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "engine/agent.h"
#include "engine/formula/policy_formula.h"
#include "engine/formula/reward.h"
#include "engine/settings/program_names.h"

#define OPTION_PREFIX "option."

static const char *setting_name_at(size_t index) {
    const setting *const which = setting_at(NULL, index);
    return which ? which->name : NULL;
}

/* A copy of the text with one character in place of another. */
static setting_text replaced(const char *text, char from, char to) {
    setting_text copy;
    snprintf(copy.text, sizeof copy.text, "%s", text);
    for (char *at = copy.text; (at = strchr(at, from));)
        *at = to;
    return copy;
}

const setting *setting_find(const char *name, retecs_error *error) {
    size_t index;
    return name_find("setting", replaced(name, '_', '-').text, setting_name_at, &index, error)
               ? setting_at(NULL, index)
               : NULL;
}

bool is_option_key(const char *key) {
    return strncmp(key, OPTION_PREFIX, strlen(OPTION_PREFIX)) == 0;
}

const setting *settings_find(const retecs_settings *settings, const char *name,
                             retecs_error *error) {
    const setting *const flag = setting_find(name, NULL);
    if (flag && flag->index < ENGINE_SETTINGS)
        return flag;
    const char *const bare = is_option_key(name) ? name + strlen(OPTION_PREFIX) : name;
    const char *names[MAX_SETTINGS + 1] = {0};
    size_t count = 0;
    size_t index;
    FOR_EACH_SETTING(which, settings) {
        if (which->owner &&
            strcmp(replaced(which->name, '_', '-').text, replaced(bare, '_', '-').text) == 0)
            return which;
        if (which->owner || !is_option_key(name))
            names[count++] = which->name;
    }
    if (flag)
        return flag;
    if (count) {
        name_find_in("setting", replaced(bare, '_', '-').text, names, &index, error);
    } else {
        (void)FAIL_USAGE(error, "unknown setting '%.80s': agent %s has no options", name,
                         settings->agent->name);
    }
    return NULL;
}

setting_text setting_key(const setting *which) {
    setting_text key = {""};
    text_append(key.text, sizeof key.text, "%s%s", which->owner ? OPTION_PREFIX : "",
                replaced(which->name, '-', '_').text);
    return key;
}

const char *setting_choice(const setting *which, size_t index) {
    if (which->names)
        return which->names(index);
    return which->words ? which->words[index] : NULL;
}

setting_text setting_range(const setting *which) {
    setting_text range = {""};
    char *const text = range.text;
    for (size_t i = 0; setting_choice(which, i); i++)
        text_append(text, sizeof range.text, "%s%s", i ? ", " : "", setting_choice(which, i));
    if (which->type == SET_COUNT || which->type == SET_NUMBER) {
        text_append(text, sizeof range.text, "a %snumber from %s to %s",
                    which->type == SET_COUNT ? "whole " : "", number_text(which->low).text,
                    number_text(which->high).text);
    }
    if (which->type == SET_TEXT) {
        text_append(text, sizeof range.text, "a text of up to %d bytes",
                    RETECS_MAX_SETTING_TEXT - 1);
    }
    static const char *const words[SET_REWARD + 1] = {
        [SET_TIME] = "a time above 0, such as 90, 45s or 10m, or none",
        [SET_SEED] = "a whole number from 0 to 2^64-1",
        [SET_LAYERS] = "up to 4 layers of 1 to 256 units, such as 12 or 12x8",
        [SET_FEATURES] =
            "a column's name, a pattern such as COV_*, previous(COLUMN), NAME=FORMULA, or none",
        [SET_WITHOUT] = "duration, recency, history or changes, several joined by +, or none",
        [SET_POLICY] = "a formula, or @FILE",
        [SET_REWARD] = ", a formula, @FILE, or FILE.py"};
    if (words[which->type])
        text_append(text, sizeof range.text, "%s", words[which->type]);
    return range;
}

static bool parse_layers(const char *value, size_t *hidden) {
    size_t layers[MAX_LAYERS + 1] = {0};
    for (size_t i = 0; i < MAX_LAYERS && *value >= '1' && *value <= '9'; i++) {
        char *end;
        layers[i] = strtoul(value, &end, 10);
        if (layers[i] > MAX_UNITS || (*end && *end != 'x'))
            return false;
        if (!*end) {
            memcpy(hidden, layers, sizeof layers);
            return true;
        }
        value = end + 1;
    }
    return false;
}

/* Stores a value that is no choice, if it is well-formed and in range. */
static bool parse_free(const setting *which, void *field, const char *value) {
    uint64_t whole = 0;
    double number = 0;
    bool has_unit;
    switch (which->type) {
    case SET_LAYERS:
        return parse_layers(value, field);
    case SET_TEXT:
        if (strlen(value) >= RETECS_MAX_SETTING_TEXT)
            return false;
        memmove(field, value, strlen(value) + 1);
        return true;
    case SET_SEED:
        if (!unsigned_parse(value, &whole))
            return false;
        *(uint64_t *)field = whole;
        return true;
    case SET_COUNT:
        if (!unsigned_parse(value, &whole) || (double)whole < which->low ||
            (double)whole > which->high)
            return false;
        *(size_t *)field = (size_t)whole;
        return true;
    case SET_TIME:
        if (strcmp(value, "none") == 0)
            break;
        if (!duration_parse(value, strlen(value), POINT_MARK, &number, &has_unit) || number <= 0)
            return false;
        break;
    default:
        if (!number_parse(value, strlen(value), &number))
            return false;
    }
    if (number < which->low || number > which->high)
        return false;
    *(double *)field = number;
    return true;
}

static bool parse_reward(retecs_settings *settings, const char *value, retecs_error *error) {
    if (strlen(value) >= sizeof settings->reward) {
        return FAIL_USAGE(error, "a reward formula may have at most %d characters",
                          MAX_FORMULA - 1);
    }
    const reward_program *const program =
        names_a_reward_program(value) ? opened_reward(value, error) : NULL;
    const column_list *columns;
    if ((names_a_reward_program(value) && !program) ||
        !reward_parse(value, program, settings, &columns, error))
        return false;
    const char *const name = program ? program->name : value;
    memmove(settings->reward, name, strlen(name) + 1);
    settings->reward_file[0] = '\0';
    settings->reward_function = NULL;
    settings->reward_program = program;
    settings->reward_columns = columns;
    return true;
}

static bool parse_features(retecs_settings *settings, const char *value, retecs_error *error) {
    const feature_list *const list = feature_list_parse(value, settings->columns, error);
    const feature_list *const wider = list && early_check_features(list, error)
                                          ? feature_list_with_policy(list, settings->policy, error)
                                          : NULL;
    if (!wider)
        return false;
    settings->features = list;
    settings->policy_features = wider;
    /* A column that was a feature is now the reward's own. If the reward is amiss, starting a run
     * will say so. */
    if (settings->reward[0] && !settings->reward_function) {
        reward_parse(settings->reward, settings->reward_program, settings,
                     &settings->reward_columns, NULL);
    }
    return true;
}

static bool parse_policy(retecs_settings *settings, const char *value, retecs_error *error) {
    if (strlen(value) >= MAX_FORMULA)
        return FAIL_USAGE(error, "a policy may have at most %d characters", MAX_FORMULA - 1);
    const feature_list *const list = feature_list_with_policy(settings->features, value, error);
    /* The default needs no check, which would start the formula parser. */
    if (!list || (strcmp(value, "h1") != 0 && !early_check_policy(list, value, error)))
        return false;
    memmove(settings->policy, value, strlen(value) + 1);
    settings->policy_file[0] = '\0';
    settings->policy_features = list;
    return true;
}

bool settings_use_columns(retecs_settings *settings, const char *columns, retecs_error *error) {
    settings->columns = intern_text(columns, strlen(columns));
    return (settings->columns || FAIL_MEMORY(error)) &&
           parse_features(settings, settings->features->text, error) &&
           (settings->reward_function || reward_parse(settings->reward, settings->reward_program,
                                                      settings, &settings->reward_columns, error));
}

bool settings_use_changes(retecs_settings *settings, bool wanted, retecs_error *error) {
    char text[2 * MAX_FEATURE_TEXT] = "";
    const char *const had = settings->features->text;
    const char *const pair = strstr(had, CHANGE_FEATURES);
    if (wanted == (pair != NULL))
        return true;
    if (wanted) {
        text_append(text, sizeof text, "%s; %s", had, CHANGE_FEATURES);
    } else {
        text_append(text, sizeof text, "%.*s%s", (int)(pair - had), had,
                    pair + strlen(CHANGE_FEATURES));
    }
    return parse_features(settings, text, error);
}

size_t retecs_settings_features(const retecs_settings *settings) {
    return settings_features(settings)->count;
}

static const char *const droppable[] = {"duration", "recency", "history", "changes", "none", NULL};

static bool parse_without(retecs_settings *settings, const char *value, retecs_error *error) {
    static const char *const joins = "+,; ";
    unsigned dropped = 0;
    do {
        const size_t length = strcspn(value, joins);
        size_t index;
        if (!name_find_in("part of the state", short_format("%.*s", (int)length, value).text,
                          droppable, &index, error))
            return false;
        dropped |= 1U << index;
        value += length + strspn(value + length, joins);
    } while (*value);
    settings->without =
        dropped & (WITHOUT_DURATION | WITHOUT_RECENCY | WITHOUT_HISTORY | WITHOUT_CHANGES);
    return true;
}

static void format_without(unsigned dropped, char *text, size_t size) {
    for (size_t i = 0; droppable[i]; i++) {
        if (dropped >> i & 1)
            text_append(text, size, "%s%s", text[0] ? "+" : "", droppable[i]);
    }
    if (!dropped)
        text_append(text, size, "none");
}

// NOLINTNEXTLINE(misc-no-recursion): see setting_parse
static void leave_practical(retecs_settings *settings) {
    FOR_EACH_SETTING(which, NULL)
        if (which->practical)
            setting_parse(which, settings, which->initial, NULL);
}

// NOLINTNEXTLINE(misc-no-recursion): a preset or an agent sets other settings, and those set none
bool setting_parse(const setting *which, retecs_settings *settings, const char *value,
                   retecs_error *error) {
    void *const field = (char *)settings + which->offset;
    if (which->owner && which->owner != settings->agent)
        return FAIL_USAGE(error, "%s is a setting of agent %s", which->name, which->owner->name);
    if (which->type == SET_REWARD)
        return parse_reward(settings, value, error);
    if (which->type == SET_FEATURES)
        return parse_features(settings, value, error);
    if (which->type == SET_POLICY)
        return parse_policy(settings, value, error);
    if (which->type == SET_WITHOUT)
        return parse_without(settings, value, error);
    if (which->type == SET_AGENT && names_a_program(value)) {
        const retecs_agent_type *const opened = opened_agent(value, error);
        if (opened)
            retecs_settings_use_agent(settings, opened);
        return opened != NULL;
    }
    if (!setting_choice(which, 0)) {
        return parse_free(which, field, value) ||
               FAIL_USAGE(error, "%s must be %s, not '%.80s'", which->name,
                          setting_range(which).text, value);
    }
    size_t index;
    const bool found = which->names ? name_find(which->name, value, which->names, &index, error)
                                    : name_find_in(which->name, value, which->words, &index, error);
    if (!found)
        return false;
    if (field == &settings->preset && settings->preset == PRESET_PRACTICAL)
        leave_practical(settings);
    if (which->type == SET_AGENT) {
        retecs_settings_use_agent(settings, agent_type_at(index));
    } else {
        *(size_t *)field = index;
    }
    if (field == &settings->preset)
        settings_apply_preset(settings);
    return true;
}

setting_text setting_format(const setting *which, const retecs_settings *settings) {
    const void *const field = (const char *)settings + which->offset;
    const size_t *const counts = field;
    const double *const number = field;
    setting_text value;
    char *const text = value.text;
    const size_t size = sizeof value.text;
    text[0] = '\0';
    if (which->owner && which->owner != settings->agent) {
        text_append(text, size, "%s", which->initial);
        return value;
    }
    switch (which->type) {
    case SET_BOOLEAN:
    case SET_CHOICE:
        text_append(text, size, "%s", setting_choice(which, *counts));
        break;
    case SET_WITHOUT:
        format_without(settings->without, text, size);
        break;
    case SET_FEATURES:
        text_append(text, size, "%s", settings->features->text);
        break;
    case SET_POLICY:
    case SET_TEXT:
        text_append(text, size, "%s", (const char *)field);
        break;
    case SET_COUNT:
        text_append(text, size, "%zu", *counts);
        break;
    case SET_NUMBER:
        text_append(text, size, "%s", number_text(*number).text);
        break;
    case SET_TIME:
        text_append(text, size, "%s", *number > 0 ? number_text(*number).text : "none");
        break;
    case SET_SEED:
        text_append(text, size, "%" PRIu64, settings->seed);
        break;
    case SET_AGENT:
        text_append(text, size, "%s", settings->agent->name);
        break;
    case SET_REWARD:
        text_append(text, size, "%s", settings->reward);
        break;
    case SET_LAYERS:
        for (size_t i = 0; counts[i]; i++)
            text_append(text, size, "%s%zu", i ? "x" : "", counts[i]);
    }
    return value;
}

bool setting_is_shown(const setting *which, const retecs_settings *settings) {
    return !which->optional || strcmp(setting_format(which, settings).text, which->initial) != 0 ||
           strcmp(setting_preset_value(which, settings), which->initial) != 0;
}

bool setting_adds_up(const setting *which) {
    return which->type == SET_FEATURES || which->type == SET_WITHOUT;
}

bool setting_differs(const setting *which, const retecs_settings *a, const retecs_settings *b) {
    return strcmp(setting_format(which, a).text, setting_format(which, b).text) != 0;
}

bool settings_check_change(const retecs_settings *from, const retecs_settings *to,
                           retecs_error *error) {
    FOR_EACH_SETTING(which, from)
        if (which->fixed && setting_applies(which, from) && setting_differs(which, from, to)) {
            return FAIL_USAGE(error,
                              "%s cannot change mid-run (from %s to %s): what the agent has "
                              "learned depends on it",
                              which->name, setting_format(which, from).text,
                              setting_format(which, to).text);
        }
    return true;
}

static bool is_built_in(const retecs_agent_type *type) {
    for (size_t i = 0; agent_type_at(i); i++) {
        if (agent_type_at(i) == type)
            return true;
    }
    return false;
}

static bool is_complete(const retecs_setting *declared) {
    return declared->name && declared->initial &&
           (unsigned)declared->type <= RETECS_SETTING_LAYERS &&
           (declared->type != RETECS_SETTING_CHOICE || (declared->choices && declared->choices[0]));
}

// NOLINTNEXTLINE(misc-no-recursion): see setting_parse
static size_t add_option(retecs_settings *settings, const retecs_setting *declared) {
    const setting *const option = settings_add_option(settings, declared);
    setting_parse(option, settings, setting_preset_value(option, settings), NULL);
    return option->index;
}

/* It cannot fail, so it stops at a declaration that it cannot take, and settings_check_agent
 * reports that. */
// NOLINTNEXTLINE(misc-no-recursion): see setting_parse
void retecs_settings_use_agent(retecs_settings *settings, const retecs_agent_type *type) {
    if (settings->agent == type)
        return;
    const retecs_described_agent agent = agent_description(type);
    settings->agent = type;
    settings->declared_count = settings->option_count = 0;
    for (size_t k = 0;
         k < MIN(agent.setting_count, RETECS_MAX_SETTINGS) && is_complete(&agent.settings[k]);
         k++) {
        const size_t index = is_built_in(type) ? built_in_setting_index(agent.settings[k].name)
                                               : add_option(settings, &agent.settings[k]);
        settings->declared[settings->declared_count++] = index - ENGINE_SETTINGS;
    }
}

static bool check_option(const retecs_settings *settings, const setting *option,
                         retecs_error *error) {
    static const char allowed[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_";
    const size_t length = strlen(option->name);
    if (!length || length >= RETECS_MAX_SETTING_TEXT || strspn(option->name, allowed) != length) {
        return FAIL_USAGE(
            error, "'%.80s' is not a name of 1 to %d letters, digits, hyphens and underscores",
            option->name, RETECS_MAX_SETTING_TEXT - 1);
    }
    if (settings_find(settings, setting_key(option).text, NULL) != option)
        return FAIL_USAGE(error, "%s is declared twice", option->name);
    retecs_settings trial = *settings;
    return setting_parse(option, &trial, option->initial, error) &&
           (!option->authors || setting_parse(option, &trial, option->authors, error));
}

bool settings_check_agent(const retecs_settings *settings, retecs_error *error) {
    const size_t count = agent_description(settings->agent).setting_count;
    bool ok = count <= RETECS_MAX_SETTINGS ||
              FAIL_USAGE(error, "there may be at most %d", RETECS_MAX_SETTINGS);
    if (ok && settings->declared_count < count) {
        ok =
            FAIL_USAGE(error, "the one at index %zu lacks a name, a type, a default or its choices",
                       settings->declared_count);
    }
    for (size_t k = 0; ok && k < settings->option_count; k++)
        ok = check_option(settings, &settings->options[k], error);
    return ok || FAIL_WITHIN(error, "the settings that agent %s declares", settings->agent->name);
}

setting_text setting_agents(const setting *which) {
    setting_text names = {""};
    if (which->index < ENGINE_SETTINGS && !which->agent_flag)
        return names;
    if (which->owner)
        text_append(names.text, sizeof names.text, "%s", which->owner->name);
    retecs_settings trial = {0};
    for (size_t i = 0; agent_type_at(i); i++) {
        retecs_settings_use_agent(&trial, agent_type_at(i));
        if (setting_applies(which, &trial)) {
            text_append(names.text, sizeof names.text, "%s%s", names.text[0] ? " " : "",
                        trial.agent->name);
        }
    }
    return names;
}

// NOLINTNEXTLINE(misc-no-recursion): see setting_parse
void settings_apply_preset(retecs_settings *settings) {
    FOR_EACH_SETTING(which, settings)
        if (settings_preset_covers(which) ||
            (settings->preset == PRESET_PRACTICAL && which->practical))
            setting_parse(which, settings, setting_preset_value(which, settings), NULL);
}

void settings_init(retecs_settings *settings) {
    *settings = (retecs_settings){.features = &no_features};
    FOR_EACH_SETTING(which, NULL)
        setting_parse(which, settings, which->initial, NULL);
}

retecs_settings *retecs_settings_new(retecs_error *error) {
    retecs_settings *settings = allocate(1, sizeof *settings, error);
    if (settings)
        settings_init(settings);
    if (settings)
        settings->columns = ""; /* the library's histories have no further ones */
    return settings;
}

void retecs_settings_free(retecs_settings *settings) {
    free(settings);
}

bool retecs_settings_set(retecs_settings *settings, const char *name, const char *value,
                         retecs_error *error) {
    const setting *which = settings_find(settings, name, error);
    return which && setting_parse(which, settings, value, error);
}

bool retecs_settings_get(const retecs_settings *settings, const char *name, char *value,
                         size_t size) {
    const setting *which = settings_find(settings, name, NULL);
    if (which)
        snprintf(value, size, "%s", setting_format(which, settings).text);
    return which != NULL;
}

static const setting_value *declared_value(const retecs_settings *settings, size_t index) {
    static const setting_value none = {.text = ""};
    return index < settings->declared_count ? &settings->values[settings->declared[index]] : &none;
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

bool settings_learn(const retecs_settings *settings) {
    return settings->agent->learn && settings->learn == LEARN_ON;
}
