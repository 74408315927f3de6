/* JSON through cJSON, around its traps: inexact doubles, trailing junk, keys that ignore case. */
#ifndef RETECS_IO_STORE_JSON_H
#define RETECS_IO_STORE_JSON_H

#include <cjson/cJSON.h>
#include <retecs/agent.h>
#include <stdio.h>

#include "io/text/source.h"

/* Reads an object. Errors name the file, and the line and column of bad syntax. `hash` may be NULL.
 */
cJSON *json_read(const source_spec *spec, size_t most_mib, sha256_text *hash, retecs_error *error);
cJSON *json_parse(const char *text, size_t size, retecs_error *error);
/* Checks "format", and that "version" is from 1 to `newest`. */
bool json_check_format(const cJSON *document, const char *format, int newest, retecs_error *error);

const cJSON *json_get(const cJSON *object, const char *key);
/* NULL unless it is a string. */
const char *json_string(const cJSON *object, const char *key);
/* A whole number from `low` to `high`. The error names the key. */
bool json_count(const cJSON *object, const char *key, size_t low, size_t high, size_t *value,
                retecs_error *error);

/* Builds a document. Running out of memory is noted, and reported once by json_print or json_write.
 */
typedef struct {
    cJSON *root;
    bool failed;
    retecs_error problem; /* why, if it was not for memory */
} json_builder;

/* A NULL format makes a bare object. */
json_builder json_start(const char *format, int version);
/* Each adds to an object, or with a NULL key to an array. */
cJSON *json_add(json_builder *json, cJSON *parent, const char *key, cJSON *item);
void json_add_string(json_builder *json, cJSON *parent, const char *key, const char *text);
/* Exact; null if not finite. */
void json_add_number(json_builder *json, cJSON *parent, const char *key, double value);
void json_add_numbers(json_builder *json, cJSON *object, const retecs_named_value *values,
                      size_t count);
/* Both free the document. The caller frees the text. */
char *json_print(json_builder *json, retecs_error *error);
bool json_write(json_builder *json, FILE *out, retecs_error *error);
bool json_save(json_builder *json, const char *path, retecs_error *error);

#endif
