#include "io/store/settings_io.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/bytes.h"
#include "base/number.h"
#include "engine/settings/program_names.h"

/* From this size on, a double cannot hold every whole number. */
#define FIRST_INEXACT_SEED 0x1p53

enum { CONFIG_VERSION = 1, MOST_FORMULA_MIB = 1, MOST_CONFIG_MIB = 256 };

typedef struct {
    size_t line, column;
} file_place;

/* A formula's file as one line. */
typedef struct {
    char text[MAX_FORMULA + 1];
    file_place places[MAX_FORMULA + 1]; /* where each character stood in the file */
    size_t length;
} joined_formula;

static void append_character(joined_formula *joined, char character, file_place place) {
    joined->text[joined->length] = character;
    joined->places[joined->length] = place;
    joined->length++;
}

static bool ends_in_space(const joined_formula *joined) {
    return joined->length > 0 && joined->text[joined->length - 1] == ' ';
}

/* Joins the lines of a file. Each stretch of white space and # comments becomes one space. */
static void join_lines(const char *file, joined_formula *joined) {
    file_place place = {.line = 1, .column = 1};
    bool in_comment = false;
    for (const char *next = file; *next && joined->length < MAX_FORMULA; next++) {
        const bool ends_line = *next == '\n' || (*next == '\r' && next[1] != '\n');
        if (*next == '#')
            in_comment = true;

        if (!in_comment && !strchr(WHITE_SPACE, *next)) {
            append_character(joined, *next, place);
        } else if (joined->length > 0 && !ends_in_space(joined)) {
            append_character(joined, ' ', place);
        }

        if (ends_line) {
            in_comment = false;
            place.line++;
            place.column = 1;
        } else {
            place.column++;
        }
    }

    /* A text that fills the buffer keeps its last space, so that it is refused as too long. */
    if (joined->length < MAX_FORMULA && ends_in_space(joined)) {
        joined->length--;
        joined->text[joined->length] = '\0';
    }
}

static bool read_formula_file(const char *path, joined_formula *joined, retecs_error *error) {
    whole_text whole;
    if (!source_read_text(&(source_spec){.path = path}, MOST_FORMULA_MIB, &whole, error))
        return false;
    join_lines(whole.text, joined);
    free(whole.text);
    return true;
}

/* Returns the end of a formula's error, from the colon after "column N". Returns NULL if the error
 * names no column. */
static const char *message_after_column(const retecs_error *cause) {
    if (!cause->column)
        return NULL;
    const short_text label = short_format("column %zu: ", cause->column);
    const char *const found = strstr(cause->message, label.text);
    return found ? strchr(found, ':') : NULL;
}

/* Reports a mistake in a joined formula at the place where it stands in the file. */
static bool fail_in_file(const char *path, const joined_formula *joined, const retecs_error *cause,
                         retecs_error *error) {
    const char *const detail = message_after_column(cause);
    if (!detail || !joined->length)
        return FAIL_USAGE(error, "%s: %s", path, cause->message);
    const file_place place = joined->places[MIN(cause->column, joined->length) - 1];
    return FAIL_USAGE(error, "%s: line %zu, column %zu%s", path, place.line, place.column, detail);
}

bool settings_assign_file(const setting *entry, retecs_settings *settings, const char *path,
                          retecs_error *error) {
    /* The path may lie in the settings themselves, where parsing would overwrite it. */
    char path_copy[MAX_PATH];
    if (snprintf(path_copy, sizeof path_copy, "%s", path) >= MAX_PATH)
        return FAIL_USAGE(error, "the formula file's path is too long");
    if (entry->type == SET_REWARD && names_a_reward_program(path_copy)) {
        return FAIL_USAGE(
            error, "@ is for a formula's file; give a reward in Python without it: %s", path_copy);
    }

    joined_formula joined = {0};
    if (!read_formula_file(path_copy, &joined, error))
        return false;
    retecs_error cause;
    if (!setting_parse(entry, settings, joined.text, &cause))
        return fail_in_file(path_copy, &joined, &cause, error);

    char *const stored = entry->type == SET_REWARD ? settings->reward_file : settings->policy_file;
    memcpy(stored, path_copy, sizeof path_copy);
    return true;
}

/* This tells a file's name from a formula, where no point is followed by two letters. */
static bool has_file_ending(const char *text) {
    const char *const point = strrchr(text, '.');
    return point && isalpha((unsigned char)point[1]) && isalpha((unsigned char)point[2]);
}

/* Tells whether a formula's value is the name of a file, and so has probably lost its @. */
static bool is_file_without_sign(const setting *entry, const char *value) {
    if (entry->type == SET_REWARD && names_a_reward_program(value))
        return false;
    return has_file_ending(value) && access(value, F_OK) == 0;
}

bool settings_assign(const setting *entry, retecs_settings *settings, const char *value,
                     retecs_error *error) {
    const bool takes_formula = entry->type == SET_REWARD || entry->type == SET_POLICY;
    if (takes_formula && value[0] == '@')
        return settings_assign_file(entry, settings, value + 1, error);
    if (takes_formula && is_file_without_sign(entry, value)) {
        return FAIL_USAGE(error, "%s '%.200s' is no formula; to read that file, write @%.200s",
                          entry->name, value, value);
    }
    return setting_parse(entry, settings, value, error);
}

bool settings_choose(const setting *entry, retecs_settings *settings, const char *value,
                     retecs_error *error) {
    if (!settings_assign(entry, settings, value, error))
        return false;
    if (entry->offset == offsetof(retecs_settings, budget))
        settings->time_limit = 0;
    return true;
}

static cJSON *setting_to_item(const setting *entry, const retecs_settings *settings) {
    const setting_text value = setting_format(entry, settings);
    if (entry->type == SET_TIME && strcmp(value.text, "none") == 0)
        return cJSON_CreateNull();
    if (entry->type == SET_COUNT || entry->type == SET_NUMBER || entry->type == SET_TIME)
        return cJSON_CreateRaw(value.text);
    if (entry->type == SET_BOOLEAN)
        return cJSON_CreateBool(strcmp(value.text, "true") == 0);
    return cJSON_CreateString(value.text);
}

void settings_to_json(json_builder *json, cJSON *parent, const char *key,
                      const retecs_settings *settings) {
    cJSON *const object = json_add(json, parent, key, cJSON_CreateObject());
    FOR_EACH_SETTING(entry, settings) {
        if (setting_is_shown(entry, settings))
            json_add(json, object, setting_key(entry).text, setting_to_item(entry, settings));
    }
    if (settings->reward_file[0])
        json_add_string(json, object, "reward_file", settings->reward_file);
}

/* Applies a list of features, or of parts to drop. The leading "none" clears what was there. */
static bool apply_list(const setting *entry, const cJSON *list, retecs_settings *settings,
                       retecs_error *error) {
    char joined[2 * MAX_FEATURE_TEXT] = "none";
    const cJSON *item;
    cJSON_ArrayForEach(item, list) {
        if (!cJSON_IsString(item))
            return FAIL(error, "%s must be a text, or a list of texts", entry->name);
        text_append(joined, sizeof joined, ";%s", item->valuestring);
    }
    return setting_parse(entry, settings, joined, error);
}

static bool apply_number(const setting *entry, double number, retecs_settings *settings,
                         retecs_error *error) {
    if (entry->type != SET_SEED)
        return setting_parse(entry, settings, number_text(number).text, error);
    if (fabs(number) >= FIRST_INEXACT_SEED)
        return FAIL(error, "write so large a seed as a string, or it loses digits");
    return setting_parse(entry, settings, short_format("%.17g", number).text, error);
}

static bool apply_item(const setting *entry, const cJSON *item, retecs_settings *settings,
                       retecs_error *error) {
    if (cJSON_IsString(item))
        return settings_assign(entry, settings, item->valuestring, error);
    if (cJSON_IsArray(item) && setting_adds_up(entry))
        return apply_list(entry, item, settings, error);
    if (cJSON_IsNull(item))
        return setting_parse(entry, settings, entry->initial, error);
    if (cJSON_IsBool(item) && entry->type == SET_BOOLEAN) {
        const char *const word = cJSON_IsTrue(item) ? "true" : "false";
        return setting_parse(entry, settings, word, error);
    }
    if (cJSON_IsNumber(item) && isfinite(item->valuedouble))
        return apply_number(entry, item->valuedouble, settings, error);
    return FAIL(error, "%s must be %s", entry->name, setting_range(entry).text);
}

static bool is_not_a_setting(const char *key) {
    return strcmp(key, "version") == 0 || strcmp(key, "format") == 0 ||
           strcmp(key, "reward_file") == 0;
}

typedef enum { PLAIN_SETTINGS, AGENT_OPTIONS } settings_part;

/* Finds the object's items that belong to one part and are not to be skipped, and puts each in
 * `items` at the index of its setting. */
static bool collect_items(const cJSON *object, settings_part part, const retecs_settings *settings,
                          const bool *skip, const cJSON **items, retecs_error *error) {
    const cJSON *item;
    cJSON_ArrayForEach(item, object) {
        const char *const key = item->string;
        const settings_part part_of_key = is_option_key(key) ? AGENT_OPTIONS : PLAIN_SETTINGS;
        if (is_not_a_setting(key) || part_of_key != part)
            continue;

        const setting *const entry = part == AGENT_OPTIONS ? settings_find(settings, key, error)
                                                           : setting_find_built_in(key, error);
        if (!entry)
            return false;
        if (!skip || !skip[entry->index])
            items[entry->index] = item;
    }
    return true;
}

static void restore_reward_file(const cJSON *object, retecs_settings *settings) {
    const char *const file = json_string(object, "reward_file");
    if (file)
        snprintf(settings->reward_file, sizeof settings->reward_file, "%s", file);
}

/* Applies one part of an object, in the order of the list of settings and not that of the keys. */
static bool apply_part(const cJSON *object, settings_part part, retecs_settings *settings,
                       const bool *skip, bool *given, retecs_error *error) {
    const cJSON *items[MAX_SETTINGS] = {0};
    if (!collect_items(object, part, settings, skip, items, error))
        return false;

    /* The features are also applied before anything else, because formulas may name them. */
    const setting *const features = setting_find_built_in("feature", NULL);
    const cJSON *const features_item = items[features->index];
    if (features_item && !apply_item(features, features_item, settings, error))
        return false;

    FOR_EACH_SETTING(entry, settings) {
        const cJSON *const item = items[entry->index];
        if (!item)
            continue;
        if (!apply_item(entry, item, settings, error))
            return false;
        if (given)
            given[entry->index] = true;
        if (entry->type == SET_REWARD)
            restore_reward_file(object, settings);
    }
    return true;
}

/* The options come last, since the agent decides which there are. */
static bool apply_object(const cJSON *object, retecs_settings *settings, const bool *skip,
                         bool *given, retecs_error *error) {
    if (!cJSON_IsObject(object))
        return FAIL(error, "'settings' must be an object");
    if (!apply_part(object, PLAIN_SETTINGS, settings, skip, given, error))
        return false;
    return apply_part(object, AGENT_OPTIONS, settings, skip, given, error);
}

bool settings_from_json(const cJSON *object, retecs_settings *settings, const bool *skip,
                        retecs_error *error) {
    if (apply_object(object, settings, skip, NULL, error))
        return true;
    /* A bad value in a stored file is not a mistake in the command line. */
    if (error)
        error->status = RETECS_BAD_DATA;
    return false;
}

static bool apply_config(const cJSON *document, retecs_settings *settings, const bool *skip,
                         bool *given, retecs_error *error) {
    /* A document that has "settings" is of another format, and its version is not a config's. */
    const cJSON *const inner = json_get(document, "settings");
    if (inner)
        return apply_object(inner, settings, skip, given, error);

    const double version = cJSON_GetNumberValue(json_get(document, "version")); /* NaN if absent */
    if (version > CONFIG_VERSION) {
        return FAIL(error, "it is from a newer retecs; this one reads up to version %d",
                    CONFIG_VERSION);
    }
    return apply_object(document, settings, skip, given, error);
}

bool settings_read_config(const char *path, retecs_settings *settings, const bool *skip,
                          bool *given, retecs_error *error) {
    cJSON *const document = json_read(&(source_spec){.path = path}, MOST_CONFIG_MIB, NULL, error);
    if (!document)
        return false;
    const bool ok = apply_config(document, settings, skip, given, error);
    cJSON_Delete(document);
    if (!ok)
        return FAIL_WITHIN(error, "%s", path);
    return true;
}
