#include "explorer/workspace/fields.h"

#include <stdlib.h>

void fields_save(const stored_field *fields, const void *values, json_builder *json,
                 cJSON *object) {
    for (const stored_field *field = fields; field->key; field++) {
        const void *const member = (const char *)values + field->offset;
        const size_t value = *(const size_t *)member;
        if (field->names) {
            json_add_string(json, object, field->key, field->names(value));
        } else {
            json_add_number(json, object, field->key, (double)MIN(value, field->most));
        }
    }
}

static bool restore_field(const stored_field *field, size_t *value, const cJSON *object,
                          retecs_error *error) {
    if (!json_get(object, field->key))
        return true;
    if (!field->names)
        return json_count(object, field->key, 0, field->most, value, error);
    return name_find(field->key, string_or_empty(object, field->key), field->names, value, error);
}

bool fields_restore(const stored_field *fields, void *values, const cJSON *object,
                    retecs_error *error) {
    for (const stored_field *field = fields; field->key; field++) {
        void *const member = (char *)values + field->offset;
        if (!restore_field(field, member, object, error))
            return false;
    }
    return true;
}

void path_save(const char *path, json_builder *json, cJSON *object, const char *key) {
    char *const absolute = realpath(path, NULL);
    json_add(json, object, key, cJSON_CreateString(absolute ? absolute : path));
    free(absolute);
}

const char *string_or_empty(const cJSON *object, const char *key) {
    const char *const text = json_string(object, key);
    return text ? text : "";
}

bool is_list_of_at_most(const cJSON *item, size_t most) {
    return cJSON_IsArray(item) && (size_t)cJSON_GetArraySize(item) <= most;
}
