/* Reading and writing JSON with cJSON, while avoiding its traps: inexact doubles, junk after the
 * document, and keys that ignore case. */
#ifndef RETECS_IO_STORE_JSON_H
#define RETECS_IO_STORE_JSON_H

#include <cjson/cJSON.h>
#include <retecs/agent.h>
#include <stdio.h>

#include "io/text/source.h"

/* Reads a file that holds a JSON object. Errors name the file, and the line and column of bad
 * syntax. `hash` may be NULL. */
cJSON *json_read(const source_spec *spec, size_t most_mib, sha256_text *hash, retecs_error *error);
/* Parses a JSON object from `size` bytes, which a NUL must follow. */
cJSON *json_parse(const char *text, size_t size, retecs_error *error);
/* Checks that "format" is the given one, and that "version" is from 1 to `newest`. */
bool json_check_format(const cJSON *document, const char *format, int newest, retecs_error *error);

/* Returns an object's member, or NULL if it has none of that key or is not an object. */
const cJSON *json_get(const cJSON *object, const char *key);
/* Returns a member's text, or NULL unless the member is a string. */
const char *json_string(const cJSON *object, const char *key);
/* Reads a member that must be a whole number from `low` to `high`. The error names the key. */
bool json_count(const cJSON *object, const char *key, size_t low, size_t high, size_t *value,
                retecs_error *error);

/* A document that is being built. A failure, such as running out of memory, is noted here, and is
 * reported once, when the document is printed or written. */
typedef struct {
    cJSON *root;
    bool failed;
    retecs_error problem; /* why it failed, if the cause was not memory */
} json_builder;

/* Starts a document with its "format" and "version". A NULL format makes an empty object. */
json_builder json_start(const char *format, int version);

/* These add a value to `parent`, which is an object, or an array if `key` is NULL. json_add takes
 * the item over, and returns it, or NULL on failure. */
cJSON *json_add(json_builder *json, cJSON *parent, const char *key, cJSON *item);
void json_add_string(json_builder *json, cJSON *parent, const char *key, const char *text);
/* The number is written exactly, or as null if it is not finite. */
void json_add_number(json_builder *json, cJSON *parent, const char *key, double value);
void json_add_numbers(json_builder *json, cJSON *object, const retecs_named_value *values,
                      size_t count);

/* Each of these finishes the document and frees it. The caller frees the text of json_print. */
char *json_print(json_builder *json, retecs_error *error);
bool json_write(json_builder *json, FILE *out, retecs_error *error);
bool json_save(json_builder *json, const char *path, retecs_error *error);

#endif
