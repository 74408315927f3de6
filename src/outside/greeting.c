#include "outside/greeting.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "base/strings.h"
#include "io/store/json.h"

/* These bound a setting that declares no bounds of its own. */
static const double LARGEST_COUNT = 1e15;
static const double LARGEST_NUMBER = 1e300;

static const char *const type_names[] = {
    [RETECS_SETTING_NUMBER] = "number", [RETECS_SETTING_COUNT] = "count",
    [RETECS_SETTING_CHOICE] = "choice", [RETECS_SETTING_BOOLEAN] = "boolean",
    [RETECS_SETTING_TEXT] = "text",
};

static DEFINE_NAME_LIST(type_name_at, type_names, )

static double number_or(const cJSON *object, const char *key, double otherwise) {
    const cJSON *const value = json_get(object, key);
    return cJSON_IsNumber(value) ? value->valuedouble : otherwise;
}

static const char *string_or(const cJSON *object, const char *key, const char *otherwise) {
    const char *const value = json_string(object, key);
    return value ? value : otherwise;
}

static const char *summary_or(const cJSON *greeting, const char *otherwise) {
    const char *const summary = json_string(greeting, "summary");
    return summary && summary[0] ? summary : otherwise;
}

static bool copy_default(const char *given, char *text, retecs_error *error) {
    if (!given || strlen(given) >= RETECS_MAX_SETTING_TEXT)
        return FAIL(error, "it needs a 'default' of at most %d bytes", RETECS_MAX_SETTING_TEXT - 1);
    snprintf(text, RETECS_MAX_SETTING_TEXT, "%s", given);
    return true;
}

/* A setting's default is kept as the text that a user would type. */
static bool read_default(const cJSON *value, char *text, retecs_error *error) {
    if (cJSON_IsBool(value))
        return copy_default(cJSON_IsTrue(value) ? "true" : "false", text, error);
    if (cJSON_IsNumber(value))
        return copy_default(number_text(value->valuedouble).text, text, error);
    return copy_default(cJSON_GetStringValue(value), text, error);
}

/* Returns the strings of a JSON list, followed by NULL. The caller frees the array alone. */
static const char **read_choices(const cJSON *list, retecs_error *error) {
    const char **const choices =
        allocate((size_t)cJSON_GetArraySize(list) + 1, sizeof *choices, error);
    if (!choices)
        return NULL;

    size_t count = 0;
    const cJSON *choice;
    cJSON_ArrayForEach(choice, list) {
        if (cJSON_IsString(choice))
            choices[count++] = choice->valuestring;
    }
    return choices;
}

static bool read_setting(remote_type *type, size_t index, const cJSON *object,
                         retecs_error *error) {
    const char *const name = json_string(object, "name");
    if (!name)
        return FAIL(error, "each of its settings needs a 'name'");

    size_t kind = 0;
    if (!name_find("type", string_or(object, "type", "number"), type_name_at, &kind, error))
        return FAIL_WITHIN(error, "its setting %.40s", name);
    if (!read_default(json_get(object, "default"), type->initials[index], error))
        return FAIL_WITHIN(error, "its setting %.40s", name);
    type->choices[index] = read_choices(json_get(object, "choices"), error);
    if (!type->choices[index])
        return false;

    const bool is_count = kind == RETECS_SETTING_COUNT;
    const double lowest = is_count ? 0 : -LARGEST_NUMBER;
    const double highest = is_count ? LARGEST_COUNT : LARGEST_NUMBER;
    type->settings[index] = (retecs_setting){
        .name = name,
        .type = (retecs_setting_type)kind,
        .fixed = cJSON_IsTrue(json_get(object, "fixed")),
        .initial = type->initials[index],
        .low = number_or(object, "low", lowest),
        .high = number_or(object, "high", highest),
        .choices = type->choices[index],
        .help = string_or(object, "help", "a setting of your agent"),
    };
    return true;
}

static bool read_settings(remote_type *type, retecs_error *error) {
    retecs_described_agent *const described = &type->described;
    const cJSON *item;
    cJSON_ArrayForEach(item, json_get(type->greeting, "settings")) {
        if (described->setting_count == RETECS_MAX_SETTINGS)
            return FAIL(error, "it may have at most %d settings", RETECS_MAX_SETTINGS);
        if (!read_setting(type, described->setting_count, item, error))
            return false;
        described->setting_count++;
    }
    described->settings = type->settings;
    return true;
}

static bool can(const cJSON *greeting, const char *ability) {
    const cJSON *item;
    cJSON_ArrayForEach(item, json_get(greeting, "can")) {
        if (cJSON_IsString(item) && strcmp(item->valuestring, ability) == 0)
            return true;
    }
    return false;
}

static size_t count_panels(const cJSON *greeting) {
    const double claimed = number_or(greeting, "panels", 0);
    return (size_t)fmin(fmax(claimed, 0), MOST_REMOTE_PANELS);
}

bool greeting_describe_agent(remote_type *type, const char *name, retecs_error *error) {
    type->greeting = program_greet(&type->server, error);
    const cJSON *const greeting = type->greeting;
    if (!greeting)
        return false;
    if (number_or(greeting, "protocol", 0) != PROTOCOL_VERSION) {
        return FAIL(
            error,
            "its answer to hello must have \"protocol\": %d, the version that this retecs speaks",
            PROTOCOL_VERSION);
    }

    const bool learns = can(greeting, "learn");
    type->can_save = can(greeting, "save");
    if (learns && !type->can_save) {
        return FAIL(error,
                    "an agent that can \"learn\" must \"save\" too, or there is no going back");
    }
    if (!read_settings(type, error))
        return false;

    type->described.type.name = name;
    type->described.type.summary = summary_or(greeting, "An agent of your own.");
    remote_set_agent_callbacks(type, learns, can(greeting, "gauges"), count_panels(greeting));
    return true;
}

static void describe_source(const char *name, char *text, size_t size) {
    text_append(text, size, "Python, reloaded on saving %s", name);
}

bool greeting_describe_reward(remote_type *type, const char *name, retecs_error *error) {
    type->greeting = program_greet(&type->server, error);
    if (!type->greeting)
        return false;

    type->can_save = true;
    type->reward = (reward_program){
        .name = name,
        .summary = summary_or(type->greeting, "A reward of your own."),
        .words = string_or(type->greeting, "words", ""),
        .describe_source = describe_source,
    };
    remote_set_reward_callbacks(type);
    return true;
}
