#include "engine/settings/setting_parse.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "engine/agent.h"
#include "engine/formula/policy_formula.h"
#include "engine/formula/reward.h"
#include "engine/settings/program_names.h"
#include "engine/settings/setting_text.h"

/* The text must fit. It may be the field's own. */
static void store_text(char *field, const char *text) {
    memmove(field, text, strlen(text) + 1);
}

static bool parse_text(const char *value, char *field) {
    if (strlen(value) >= RETECS_MAX_SETTING_TEXT)
        return false;
    store_text(field, value);
    return true;
}

/* Parses units such as 12 or 12x8. */
static bool parse_layers(const char *value, size_t *field) {
    size_t layers[MAX_LAYERS + 1] = {0};
    for (size_t i = 0; i < MAX_LAYERS; i++) {
        if (*value < '1' || *value > '9')
            return false;
        char *end;
        layers[i] = strtoul(value, &end, 10);
        if (layers[i] > MAX_UNITS)
            return false;

        if (*end == '\0') {
            memcpy(field, layers, sizeof layers);
            return true;
        }
        if (*end != 'x')
            return false;
        value = end + 1;
    }
    return false;
}

static bool is_out_of_range(const setting *entry, double number) {
    return number < entry->low || number > entry->high;
}

static bool parse_seed(const char *value, uint64_t *field) {
    uint64_t seed;
    if (!unsigned_parse(value, &seed))
        return false;
    *field = seed;
    return true;
}

static bool parse_count(const setting *entry, const char *value, size_t *field) {
    uint64_t count;
    if (!unsigned_parse(value, &count) || is_out_of_range(entry, (double)count))
        return false;
    *field = (size_t)count;
    return true;
}

static bool parse_number(const setting *entry, const char *value, double *field) {
    double number;
    if (!number_parse(value, strlen(value), &number) || is_out_of_range(entry, number))
        return false;
    *field = number;
    return true;
}

static bool parse_time(const setting *entry, const char *value, double *field) {
    if (strcmp(value, "none") == 0) {
        *field = 0;
        return true;
    }

    double time;
    bool has_unit;
    if (!duration_parse(value, strlen(value), POINT_MARK, &time, &has_unit))
        return false;
    if (time <= 0 || is_out_of_range(entry, time))
        return false;
    *field = time;
    return true;
}

/* Stores the value of a setting that has no choices, if it is well-formed and in range. */
static bool parse_plain_value(const setting *entry, const char *value, void *field) {
    switch (entry->type) {
    case SET_LAYERS:
        return parse_layers(value, field);
    case SET_TEXT:
        return parse_text(value, field);
    case SET_SEED:
        return parse_seed(value, field);
    case SET_COUNT:
        return parse_count(entry, value, field);
    case SET_TIME:
        return parse_time(entry, value, field);
    default:
        return parse_number(entry, value, field);
    }
}

static bool parse_reward(retecs_settings *settings, const char *value, retecs_error *error) {
    if (strlen(value) >= sizeof settings->reward) {
        return FAIL_USAGE(error, "a reward formula may have at most %d characters",
                          MAX_FORMULA - 1);
    }
    const reward_program *program = NULL;
    if (names_a_reward_program(value)) {
        program = opened_reward(value, error);
        if (!program)
            return false;
    }
    const column_list *columns;
    if (!reward_parse(value, program, settings, &columns, error))
        return false;

    store_text(settings->reward, program ? program->name : value);
    settings->reward_file[0] = '\0';
    settings->reward_function = NULL;
    settings->reward_program = program;
    settings->reward_columns = columns;
    return true;
}

/* Which columns the reward reads depends on the features and on the data's columns. */
static bool update_reward_columns(retecs_settings *settings, retecs_error *error) {
    if (settings->reward_function)
        return true;
    return reward_parse(settings->reward, settings->reward_program, settings,
                        &settings->reward_columns, error);
}

static bool parse_features(retecs_settings *settings, const char *value, retecs_error *error) {
    const feature_list *const list = feature_list_parse(value, settings->columns, error);
    if (!list)
        return false;
    if (!policy_formula_check_features(list, error))
        return false;
    const feature_list *const with_policy = feature_list_with_policy(list, settings->policy, error);
    if (!with_policy)
        return false;

    settings->features = list;
    settings->policy_features = with_policy;
    /* A column that has ceased to be a feature becomes one that the reward reads itself. If the
     * reward is amiss, starting a run will say so. */
    if (settings->reward[0])
        update_reward_columns(settings, NULL);
    return true;
}

static bool parse_policy(retecs_settings *settings, const char *value, retecs_error *error) {
    if (strlen(value) >= MAX_FORMULA)
        return FAIL_USAGE(error, "a policy may have at most %d characters", MAX_FORMULA - 1);
    const feature_list *const list = feature_list_with_policy(settings->features, value, error);
    if (!list)
        return false;
    /* The default needs no check, which would start the formula parser. */
    const bool is_default = strcmp(value, "h1") == 0;
    if (!is_default && !policy_formula_check_policy(list, value, error))
        return false;

    store_text(settings->policy, value);
    settings->policy_file[0] = '\0';
    settings->policy_features = list;
    return true;
}

bool settings_use_columns(retecs_settings *settings, const char *columns, retecs_error *error) {
    settings->columns = intern_text(columns, strlen(columns));
    if (!settings->columns)
        return FAIL_MEMORY(error);
    if (!parse_features(settings, settings->features->text, error))
        return false;
    return update_reward_columns(settings, error);
}

bool settings_use_changes(retecs_settings *settings, bool wanted, retecs_error *error) {
    const char *const features = settings->features->text;
    const char *const found = strstr(features, CHANGE_FEATURES);
    const bool has_them = found != NULL;
    if (wanted == has_them)
        return true;

    char text[2 * MAX_FEATURE_TEXT] = "";
    if (wanted) {
        text_append(text, sizeof text, "%s; %s", features, CHANGE_FEATURES);
    } else {
        const char *const after = found + strlen(CHANGE_FEATURES);
        text_append(text, sizeof text, "%.*s%s", (int)(found - features), features, after);
    }
    return parse_features(settings, text, error);
}

static bool parse_without(retecs_settings *settings, const char *value, retecs_error *error) {
    static const char separators[] = "+,; ";
    unsigned dropped = 0;
    do {
        const size_t length = strcspn(value, separators);
        const short_text part = short_format("%.*s", (int)length, value);
        size_t index;
        if (!name_find_in("part of the state", part.text, droppable_parts, &index, error))
            return false;
        dropped |= 1U << index;
        value += length + strspn(value + length, separators);
    } while (*value);

    /* The mask takes out the bit of "none". */
    settings->without =
        dropped & (WITHOUT_DURATION | WITHOUT_RECENCY | WITHOUT_HISTORY | WITHOUT_CHANGES);
    return true;
}

static bool find_choice(const setting *entry, const char *value, size_t *index,
                        retecs_error *error) {
    if (entry->names)
        return name_find(entry->name, value, entry->names, index, error);
    return name_find_in(entry->name, value, entry->words, index, error);
}

/* The agent of that name, built in or from outside. */
static const retecs_agent_type *find_agent(const setting *entry, const char *name,
                                           retecs_error *error) {
    if (names_a_program(name))
        return opened_agent(name, error);
    size_t index;
    if (!find_choice(entry, name, &index, error))
        return NULL;
    return agent_type_at(index);
}

// NOLINTNEXTLINE(misc-no-recursion): see setting_parse
static bool parse_agent(const setting *entry, retecs_settings *settings, const char *value,
                        retecs_error *error) {
    const retecs_agent_type *const type = find_agent(entry, value, error);
    if (!type)
        return false;
    retecs_settings_use_agent(settings, type);
    return true;
}

// NOLINTNEXTLINE(misc-no-recursion): see setting_parse
static void change_preset(retecs_settings *settings, size_t preset) {
    /* The practical preset sets some settings that the others leave alone, so they go back to their
     * defaults first. */
    if (settings->preset == PRESET_PRACTICAL) {
        FOR_EACH_SETTING(entry, NULL) {
            if (entry->practical)
                setting_parse(entry, settings, entry->initial, NULL);
        }
    }
    settings->preset = preset;
    settings_apply_preset(settings);
}

// NOLINTNEXTLINE(misc-no-recursion): see setting_parse
static bool parse_field(const setting *entry, retecs_settings *settings, const char *value,
                        retecs_error *error) {
    void *const field = (char *)settings + entry->offset;
    const bool has_choices = setting_choice(entry, 0) != NULL;
    if (!has_choices) {
        if (parse_plain_value(entry, value, field))
            return true;
        return FAIL_USAGE(error, "%s must be %s, not '%.80s'", entry->name,
                          setting_range(entry).text, value);
    }

    size_t index;
    if (!find_choice(entry, value, &index, error))
        return false;
    if (field == &settings->preset) {
        change_preset(settings, index);
    } else {
        *(size_t *)field = index;
    }
    return true;
}

// NOLINTNEXTLINE(misc-no-recursion): a preset or an agent sets other settings, and those set none
bool setting_parse(const setting *entry, retecs_settings *settings, const char *value,
                   retecs_error *error) {
    if (entry->owner && entry->owner != settings->agent)
        return FAIL_USAGE(error, "%s is a setting of agent %s", entry->name, entry->owner->name);

    switch (entry->type) {
    case SET_REWARD:
        return parse_reward(settings, value, error);
    case SET_FEATURES:
        return parse_features(settings, value, error);
    case SET_POLICY:
        return parse_policy(settings, value, error);
    case SET_WITHOUT:
        return parse_without(settings, value, error);
    case SET_AGENT:
        return parse_agent(entry, settings, value, error);
    default:
        return parse_field(entry, settings, value, error);
    }
}

// NOLINTNEXTLINE(misc-no-recursion): see setting_parse
void settings_apply_preset(retecs_settings *settings) {
    const bool is_practical = settings->preset == PRESET_PRACTICAL;
    FOR_EACH_SETTING(entry, settings) {
        if (settings_preset_covers(entry) || (is_practical && entry->practical))
            setting_parse(entry, settings, setting_preset_value(entry, settings), NULL);
    }
}

static bool is_built_in(const retecs_agent_type *type) {
    for (size_t i = 0; agent_type_at(i); i++) {
        if (agent_type_at(i) == type)
            return true;
    }
    return false;
}

static bool is_complete(const retecs_setting *declared) {
    const bool has_type = (unsigned)declared->type <= RETECS_SETTING_LAYERS;
    if (!declared->name || !declared->initial || !has_type)
        return false;
    if (declared->type == RETECS_SETTING_CHOICE)
        return declared->choices && declared->choices[0];
    return true;
}

/* The place in the list of a setting that the chosen agent declares. If the agent is from outside,
 * the setting joins the list as an option, with the preset's value. */
// NOLINTNEXTLINE(misc-no-recursion): see setting_parse
static size_t declare_setting(retecs_settings *settings, const retecs_setting *declared) {
    if (is_built_in(settings->agent))
        return built_in_setting_index(declared->name);

    const setting *const option = settings_add_option(settings, declared);
    setting_parse(option, settings, setting_preset_value(option, settings), NULL);
    return option->index;
}

/* This has no way to fail, so it stops at a declaration that it cannot take. settings_check_agent
 * reports that later. */
// NOLINTNEXTLINE(misc-no-recursion): see setting_parse
void retecs_settings_use_agent(retecs_settings *settings, const retecs_agent_type *type) {
    if (settings->agent == type)
        return;
    settings->agent = type;
    settings->declared_count = 0;
    settings->option_count = 0;

    const retecs_described_agent agent = agent_description(type);
    for (size_t k = 0; k < MIN(agent.setting_count, RETECS_MAX_SETTINGS); k++) {
        if (!is_complete(&agent.settings[k]))
            return;
        const size_t index = declare_setting(settings, &agent.settings[k]);
        settings->declared[settings->declared_count++] = index - ENGINE_SETTINGS;
    }
}
