/* The members of a workspace's JSON objects: a struct's counts and choices, paths, and lists. */
#ifndef RETECS_EXPLORER_WORKSPACE_FIELDS_H
#define RETECS_EXPLORER_WORKSPACE_FIELDS_H

#include "base/strings.h"
#include "io/store/json.h"

/* A size_t member of a struct. A choice is stored by name, so that its table can grow. */
typedef struct {
    const char *key; /* NULL ends a list of fields */
    size_t offset;
    name_list names; /* NULL for a count */
    size_t most;     /* the largest count */
} stored_field;

/* Adds the fields of the struct at `values` to the object. */
void fields_save(const stored_field *fields, const void *values, json_builder *json, cJSON *object);
/* Reads the fields back. A missing one keeps its value, so later versions can add some. */
bool fields_restore(const stored_field *fields, void *values, const cJSON *object,
                    retecs_error *error);

/* Adds a path, made absolute if the file exists, so that the workspace opens from any folder. */
void path_save(const char *path, json_builder *json, cJSON *object, const char *key);
/* A member's text, which is empty if the member is missing or is no string. */
const char *string_or_empty(const cJSON *object, const char *key);
/* Whether `item`, which may be NULL, is an array of at most `most` items. */
bool is_list_of_at_most(const cJSON *item, size_t most);

#endif
