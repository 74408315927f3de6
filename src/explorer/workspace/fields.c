#include "explorer/workspace/fields.h"

void fields_save(const stored_field *fields, const void *values, json_builder *json,
                 cJSON *object) {
    for (const stored_field *field = fields; field->key; field++) {
        const size_t value = *(const size_t *)(const void *)((const char *)values + field->offset);
        if (field->names) {
            json_add_string(json, object, field->key, field->names(value));
        } else {
            json_add_number(json, object, field->key, (double)MIN(value, field->most));
        }
    }
}

bool fields_restore(const stored_field *fields, void *values, const cJSON *object,
                    retecs_error *error) {
    for (const stored_field *field = fields; field->key; field++) {
        if (!json_get(object, field->key))
            continue;
        const char *const name = json_string(object, field->key);
        size_t *const value = (size_t *)(void *)((char *)values + field->offset);
        if (field->names ? !name_find(field->key, name ? name : "", field->names, value, error)
                         : !json_count(object, field->key, 0, field->most, value, error))
            return false;
    }
    return true;
}
