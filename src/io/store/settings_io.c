#include "io/store/settings_io.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/number.h"
#include "engine/settings/program_names.h"

enum { CONFIG_VERSION = 1 };

typedef struct {
    char text[MAX_FORMULA + 1];
    size_t line[MAX_FORMULA + 1], column[MAX_FORMULA + 1]; /* where each character stood */
    size_t length;
} joined_formula;

/* Drops # comments and joins the lines. */
static void join_lines(const char *file, joined_formula *joined) {
    size_t line = 1;
    size_t column = 1;
    bool comment = false;
    for (const char *at = file; *at && joined->length < MAX_FORMULA; at++, column++) {
        const bool line_end = *at == '\n' || (*at == '\r' && at[1] != '\n');
        comment = !line_end && (comment || *at == '#');
        const bool space = comment || strchr(" \t\r\n", *at);
        if (!space || (joined->length && joined->text[joined->length - 1] != ' ')) {
            joined->line[joined->length] = line;
            joined->column[joined->length] = column;
            joined->text[joined->length++] = (char)(space ? ' ' : *at);
        }
        line += line_end;
        column *= !line_end;
    }
    if (joined->length && joined->length < MAX_FORMULA && joined->text[joined->length - 1] == ' ')
        joined->text[--joined->length] = '\0';
}

bool settings_assign_file(const setting *which, retecs_settings *settings, const char *path,
                          retecs_error *error) {
    char kept[MAX_PATH];
    if (snprintf(kept, sizeof kept, "%s", path) >= MAX_PATH)
        return FAIL_USAGE(error, "the formula file's path is too long");
    if (which->type == SET_REWARD && names_a_reward_program(kept)) {
        return FAIL_USAGE(
            error, "@ is for a formula's file; give a reward in Python without it: %s", kept);
    }
    whole_text whole;
    if (!source_read_text(&(source_spec){.path = kept}, 1, &whole, error))
        return false;
    joined_formula joined = {0};
    join_lines(whole.text, &joined);
    free(whole.text);
    retecs_error cause;
    if (setting_parse(which, settings, joined.text, &cause)) {
        memcpy(which->type == SET_REWARD ? settings->reward_file : settings->policy_file, kept,
               sizeof kept);
        return true;
    }
    const char *const detail =
        cause.column ? strstr(cause.message, short_format("column %zu: ", cause.column).text)
                     : NULL;
    if (!detail || !joined.length)
        return FAIL_USAGE(error, "%s: %s", kept, cause.message);
    const size_t at = MIN(cause.column, joined.length) - 1;
    return FAIL_USAGE(error, "%s: line %zu, column %zu%s", kept, joined.line[at], joined.column[at],
                      strchr(detail, ':'));
}

/* In a formula, no point is followed by two letters. */
static bool has_file_ending(const char *text) {
    const char *const point = strrchr(text, '.');
    return point && isalpha((unsigned char)point[1]) && isalpha((unsigned char)point[2]);
}

bool settings_assign(const setting *which, retecs_settings *settings, const char *value,
                     retecs_error *error) {
    if ((which->type == SET_REWARD || which->type == SET_POLICY) && value[0] == '@')
        return settings_assign_file(which, settings, value + 1, error);
    if (which->type == SET_REWARD && names_a_reward_program(value))
        return setting_parse(which, settings, value, error);
    if ((which->type == SET_REWARD || which->type == SET_POLICY) && has_file_ending(value) &&
        access(value, F_OK) == 0) {
        return FAIL_USAGE(error, "%s '%.200s' is no formula; to read that file, write @%.200s",
                          which->name, value, value);
    }
    return setting_parse(which, settings, value, error);
}

bool settings_choose(const setting *which, retecs_settings *settings, const char *value,
                     retecs_error *error) {
    if (!settings_assign(which, settings, value, error))
        return false;
    if (which->offset == offsetof(retecs_settings, budget))
        settings->time_limit = 0;
    return true;
}

void settings_to_json(json_builder *json, cJSON *parent, const char *key,
                      const retecs_settings *settings) {
    cJSON *const object = json_add(json, parent, key, cJSON_CreateObject());
    FOR_EACH_SETTING(which, settings) {
        if (!setting_is_shown(which, settings))
            continue;
        const setting_text value = setting_format(which, settings);
        cJSON *item;
        if (which->type == SET_TIME && strcmp(value.text, "none") == 0) {
            item = cJSON_CreateNull();
        } else if (which->type == SET_COUNT || which->type == SET_NUMBER ||
                   which->type == SET_TIME) {
            item = cJSON_CreateRaw(value.text);
        } else if (which->type == SET_BOOLEAN) {
            item = cJSON_CreateBool(strcmp(value.text, "true") == 0);
        } else {
            item = cJSON_CreateString(value.text);
        }
        json_add(json, object, setting_key(which).text, item);
    }
    if (settings->reward_file[0])
        json_add_string(json, object, "reward_file", settings->reward_file);
}

/* A list of features, or of parts to drop. */
static bool apply_list(const setting *which, const cJSON *list, retecs_settings *settings,
                       retecs_error *error) {
    char joined[2 * MAX_FEATURE_TEXT] = "none";
    const cJSON *item;
    cJSON_ArrayForEach(item, list) {
        if (!cJSON_IsString(item))
            return FAIL(error, "%s must be a text, or a list of texts", which->name);
        text_append(joined, sizeof joined, ";%s", item->valuestring);
    }
    return setting_parse(which, settings, joined, error);
}

static bool apply_item(const setting *which, const cJSON *item, retecs_settings *settings,
                       retecs_error *error) {
    if (cJSON_IsString(item))
        return settings_assign(which, settings, item->valuestring, error);
    if (cJSON_IsArray(item) && setting_adds_up(which))
        return apply_list(which, item, settings, error);
    if (cJSON_IsNull(item))
        return setting_parse(which, settings, which->initial, error);
    if (cJSON_IsBool(item) && which->type == SET_BOOLEAN)
        return setting_parse(which, settings, cJSON_IsTrue(item) ? "true" : "false", error);
    if (!cJSON_IsNumber(item) || !isfinite(item->valuedouble))
        return FAIL(error, "%s must be %s", which->name, setting_range(which).text);
    if (which->type != SET_SEED)
        return setting_parse(which, settings, number_text(item->valuedouble).text, error);
    if (fabs(item->valuedouble) >= 0x1p53)
        return FAIL(error, "write so large a seed as a string, or it loses digits");
    return setting_parse(which, settings, short_format("%.17g", item->valuedouble).text, error);
}

static bool is_not_a_setting(const char *key) {
    return strcmp(key, "version") == 0 || strcmp(key, "format") == 0 ||
           strcmp(key, "reward_file") == 0;
}

/* Applies either the object's options or its other settings, in the order of the list. */
static bool apply_part(const cJSON *object, bool options, retecs_settings *settings,
                       const bool *skip, bool *given, retecs_error *error) {
    const cJSON *items[MAX_SETTINGS] = {0};
    const cJSON *item;
    cJSON_ArrayForEach(item, object) {
        if (is_not_a_setting(item->string) || is_option_key(item->string) != options)
            continue;
        const setting *const which = options ? settings_find(settings, item->string, error)
                                             : setting_find(item->string, error);
        if (!which)
            return false;
        items[which->index] = item;
    }
    /* Formulas may name the features. */
    const setting *const first = setting_find("feature", NULL);
    if (items[first->index] && !(skip && skip[first->index]) &&
        !apply_item(first, items[first->index], settings, error))
        return false;
    FOR_EACH_SETTING(which, settings) {
        if (!items[which->index] || (skip && skip[which->index]))
            continue;
        if (!apply_item(which, items[which->index], settings, error))
            return false;
        if (given)
            given[which->index] = true;
        const char *const file = json_string(object, "reward_file");
        if (file && which->type == SET_REWARD)
            snprintf(settings->reward_file, sizeof settings->reward_file, "%s", file);
    }
    return true;
}

/* The options come last, since the agent decides which there are. */
static bool apply_object(const cJSON *object, retecs_settings *settings, const bool *skip,
                         bool *given, retecs_error *error) {
    if (!cJSON_IsObject(object))
        return FAIL(error, "'settings' must be an object");
    return apply_part(object, false, settings, skip, given, error) &&
           apply_part(object, true, settings, skip, given, error);
}

bool settings_from_json(const cJSON *object, retecs_settings *settings, const bool *skip,
                        retecs_error *error) {
    const bool ok = apply_object(object, settings, skip, NULL, error);
    if (!ok && error)
        error->status = RETECS_BAD_DATA;
    return ok;
}

bool settings_read_config(const char *path, retecs_settings *settings, const bool *skip,
                          bool *given, retecs_error *error) {
    cJSON *document = json_read(&(source_spec){.path = path}, 256, NULL, error);
    if (!document)
        return false;
    const cJSON *const inner = json_get(document, "settings");
    bool ok =
        inner || !(cJSON_GetNumberValue(json_get(document, "version")) > CONFIG_VERSION) ||
        FAIL(error, "it is from a newer retecs; this one reads up to version %d", CONFIG_VERSION);
    ok = ok && apply_object(inner ? inner : document, settings, skip, given, error);
    cJSON_Delete(document);
    return ok || FAIL_WITHIN(error, "%s", path);
}
