/* Counts and choices of a struct, kept as members of a JSON object. */
#ifndef RETECS_EXPLORER_WORKSPACE_FIELDS_H
#define RETECS_EXPLORER_WORKSPACE_FIELDS_H

#include "base/strings.h"
#include "io/store/json.h"

/* A size_t member. A choice is stored by name, so that its table can grow. */
typedef struct {
    const char *key; /* NULL ends a list of fields */
    size_t offset;
    name_list names; /* NULL for a count */
    size_t most;
} stored_field;

void fields_save(const stored_field *fields, const void *values, json_builder *json, cJSON *object);
/* A field that the object lacks keeps its value, so later versions can add some. */
bool fields_restore(const stored_field *fields, void *values, const cJSON *object,
                    retecs_error *error);

#endif
