#include "outside/greeting.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/suggest.h"
#include "io/store/json.h"

static const double LARGEST_COUNT = 1e15, LARGEST_NUMBER = 1e300;

static const char *const type_names[] = {[RETECS_SETTING_NUMBER] = "number",
                                         [RETECS_SETTING_COUNT] = "count",
                                         [RETECS_SETTING_CHOICE] = "choice",
                                         [RETECS_SETTING_BOOLEAN] = "boolean",
                                         [RETECS_SETTING_TEXT] = "text"};

static DEFINE_NAME_LIST(type_name_at, type_names, )

static double number_or(const cJSON *object, const char *key, double otherwise) {
    return cJSON_IsNumber(json_get(object, key)) ? json_get(object, key)->valuedouble : otherwise;
}

static bool read_default(const cJSON *value, char *text, retecs_error *error) {
    const short_text number = cJSON_IsNumber(value) ? number_text(value->valuedouble) : (short_text){""};
    const char *const given = cJSON_IsBool(value) ? (cJSON_IsTrue(value) ? "true" : "false")
                              : number.text[0]    ? number.text
                                                  : cJSON_GetStringValue(value);
    if (!given || strlen(given) >= RETECS_MAX_SETTING_TEXT)
        return FAIL(error, "it needs a 'default' of at most %d bytes", RETECS_MAX_SETTING_TEXT - 1);
    snprintf(text, RETECS_MAX_SETTING_TEXT, "%s", given);
    return true;
}

static bool read_setting(remote_type *type, size_t index, const cJSON *object, retecs_error *error) {
    const char *const name = json_string(object, "name"), *const kind = json_string(object, "type"),
                      *const help = json_string(object, "help");
    const cJSON *const choices = json_get(object, "choices"), *choice;
    size_t kind_index = 0, count = 0;
    if (!name) return FAIL(error, "each of its settings needs a 'name'");
    if (!name_find("type", kind ? kind : "number", type_name_at, &kind_index, error) ||
        !read_default(json_get(object, "default"), type->initials[index], error))
        return FAIL_WITHIN(error, "its setting %.40s", name);
    type->choices[index] = allocate((size_t)cJSON_GetArraySize(choices) + 1, sizeof(const char *), error);
    if (!type->choices[index]) return false;
    cJSON_ArrayForEach(choice, choices)
        if (cJSON_IsString(choice)) type->choices[index][count++] = choice->valuestring;
    const bool is_count = kind_index == RETECS_SETTING_COUNT;
    type->settings[index] =
        (retecs_setting){.name = name,
                         .type = (retecs_setting_type)kind_index,
                         .fixed = cJSON_IsTrue(json_get(object, "fixed")),
                         .initial = type->initials[index],
                         .low = number_or(object, "low", is_count ? 0 : -LARGEST_NUMBER),
                         .high = number_or(object, "high", is_count ? LARGEST_COUNT : LARGEST_NUMBER),
                         .choices = type->choices[index],
                         .help = help ? help : "a setting of your agent"};
    return true;
}

static bool can(const cJSON *greeting, const char *ability) {
    const cJSON *item;
    cJSON_ArrayForEach(item, json_get(greeting, "can"))
        if (cJSON_IsString(item) && strcmp(item->valuestring, ability) == 0) return true;
    return false;
}

bool greeting_describe(remote_type *type, const char *name, retecs_error *error) {
    const cJSON *const greeting = type->greeting = program_greet(&type->server, error), *item;
    if (!greeting) return false;
    if (number_or(greeting, "protocol", 0) != PROTOCOL_VERSION)
        return FAIL(error, "its answer to hello must have \"protocol\": %d, the version that this retecs speaks",
                    PROTOCOL_VERSION);
    type->can_save = can(greeting, "save");
    if (can(greeting, "learn") && !type->can_save)
        return FAIL(error, "an agent that can \"learn\" must \"save\" too, or there is no going back");
    retecs_described_agent *const described = &type->described;
    cJSON_ArrayForEach(item, json_get(greeting, "settings")) {
        if (described->setting_count == RETECS_MAX_SETTINGS)
            return FAIL(error, "it may have at most %d settings", RETECS_MAX_SETTINGS);
        if (!read_setting(type, described->setting_count++, item, error)) return false;
    }
    const char *const summary = json_string(greeting, "summary");
    described->settings = type->settings;
    described->type.name = name;
    described->type.summary = summary && summary[0] ? summary : "An agent of your own.";
    remote_connect(type, can(greeting, "learn"), can(greeting, "gauges"),
                   (size_t)fmin(fmax(number_or(greeting, "panels", 0), 0), MOST_REMOTE_PANELS));
    return true;
}

bool greeting_describe_reward(remote_type *type, const char *name, retecs_error *error) {
    type->greeting = program_greet(&type->server, error);
    if (!type->greeting) return false;
    const char *const summary = json_string(type->greeting, "summary"), *const words =
                                                                            json_string(type->greeting, "words");
    type->can_save = true;
    type->reward =
        (reward_program){name, summary && summary[0] ? summary : "A reward of your own.", .words = words ? words : ""};
    remote_connect_reward(type);
    return true;
}

void remote_type_free(remote_type *type) {
    if (!type) return;
    program_free(&type->server);
    cJSON_Delete(type->greeting);
    for (size_t i = 0; i < RETECS_MAX_SETTINGS; i++) free(type->choices[i]);
    free(type);
}
