#include "io/store/json.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/names.h"
#include "base/number.h"
#include "io/store/output.h"
#include "io/text/text.h"

// NOLINTNEXTLINE(misc-no-recursion): the depth is bounded
static bool check_keys(const cJSON *item, int depth, retecs_error *error) {
    if (depth > 16)
        return FAIL(error, "it is nested too deeply");
    name_table keys = {0};
    bool ok = true;
    for (const cJSON *child = item->child; ok && child; child = child->next) {
        const size_t known = keys.count;
        if (child->string && names_add(&keys, child->string, strlen(child->string)) < known)
            ok = FAIL(error, "the key '%.60s' stands twice", child->string);
        ok = ok && (!child->child || check_keys(child, depth + 1, error));
    }
    names_free(&keys);
    return ok;
}

/* cJSON would end the string there, in silence. In valid JSON, backslashes stand only in strings.
 */
static const char *escaped_nul(const char *text) {
    for (; (text = strchr(text, '\\')) && text[1]; text += 2) {
        if (strncmp(text + 1, "u0000", strlen("u0000")) == 0)
            return text;
    }
    return NULL;
}

cJSON *json_parse(const char *text, size_t size, retecs_error *error) {
    const char *end = text;
    cJSON *document = cJSON_ParseWithLengthOpts(text, size + 1, &end, true);
    const char *const nul = document ? escaped_nul(text) : NULL;
    if (!document || nul) {
        cJSON_Delete(document);
        end = nul ? nul : end;
        size_t line = 1;
        size_t column = 1;
        for (const char *at = text; at < end; at++) {
            line += *at == '\n';
            column = *at == '\n' ? 1 : column + 1;
        }
        error_set(error, RETECS_BAD_DATA, "line %zu, column %zu: not valid JSON%s", line, column,
                  nul ? " here: a string cannot hold a NUL (\\u0000)"
                  : (size_t)(end - text) >= size
                      ? "; it ends early"
                      : "; look for a comment, a stray comma or a missing quote");
        return NULL;
    }
    if ((cJSON_IsObject(document) || FAIL(error, "it must be a JSON object")) &&
        check_keys(document, 0, error))
        return document;
    cJSON_Delete(document);
    return NULL;
}

cJSON *json_read(const source_spec *spec, size_t most_mib, sha256_text *hash, retecs_error *error) {
    source_spec hashed = *spec;
    hashed.hash = hash != NULL;
    whole_text whole;
    if (!source_read_text(&hashed, most_mib, &whole, error))
        return NULL;
    if (hash)
        *hash = whole.hash;
    cJSON *document = json_parse(whole.text, whole.size, error);
    free(whole.text);
    if (!document)
        error_prefix(error, "%s", source_name(spec->path));
    return document;
}

const cJSON *json_get(const cJSON *object, const char *key) {
    return cJSON_IsObject(object) ? cJSON_GetObjectItemCaseSensitive(object, key) : NULL;
}

const char *json_string(const cJSON *object, const char *key) {
    return cJSON_GetStringValue(json_get(object, key));
}

bool json_count(const cJSON *object, const char *key, size_t low, size_t high, size_t *value,
                retecs_error *error) {
    const double number = cJSON_GetNumberValue(json_get(object, key));
    if (!(number >= (double)low && number <= (double)high && number == floor(number)))
        return FAIL(error, "'%s' must be a whole number from %zu to %zu", key, low, high);
    *value = (size_t)number;
    return true;
}

bool json_check_format(const cJSON *document, const char *format, int newest, retecs_error *error) {
    const char *const found = json_string(document, "format");
    if (!found || strcmp(found, format) != 0)
        return FAIL(error, "'format' must be \"%s\"", format);
    size_t version;
    if (!json_count(document, "version", 1, INT32_MAX, &version, error))
        return false;
    return version <= (size_t)newest ||
           FAIL(error, "it has version %zu, from a newer retecs; this one reads up to version %d",
                version, newest);
}

json_builder json_start(const char *format, int version) {
    json_builder json = {.root = cJSON_CreateObject()};
    if (!format)
        return json;
    json_add_string(&json, json.root, "format", format);
    json_add_number(&json, json.root, "version", version);
    return json;
}

cJSON *json_add(json_builder *json, cJSON *parent, const char *key, cJSON *item) {
    if (key ? cJSON_AddItemToObject(parent, key, item) : cJSON_AddItemToArray(parent, item))
        return item;
    cJSON_Delete(item);
    json->failed = true;
    return NULL;
}

void json_add_string(json_builder *json, cJSON *parent, const char *key, const char *text) {
    char *clean = text_clean(text, strlen(text));
    json_add(json, parent, key, cJSON_CreateString(clean));
    free(clean);
}

void json_add_number(json_builder *json, cJSON *parent, const char *key, double value) {
    json_add(json, parent, key,
             isfinite(value) ? cJSON_CreateRaw(number_text(value).text) : cJSON_CreateNull());
}

void json_add_numbers(json_builder *json, cJSON *object, const retecs_named_value *values,
                      size_t count) {
    for (size_t i = 0; i < count; i++)
        json_add_number(json, object, values[i].name, values[i].value);
}

char *json_print(json_builder *json, retecs_error *error) {
    char *text = json->failed ? NULL : cJSON_Print(json->root);
    cJSON_Delete(json->root);
    json->root = NULL;
    if (!text)
        (void)FAIL_MEMORY(error);
    if (!text && error && json->problem.status)
        *error = json->problem;
    return text;
}

bool json_write(json_builder *json, FILE *out, retecs_error *error) {
    char *text = json_print(json, error);
    const bool ok = text != NULL;
    if (ok)
        fprintf(out, "%s\n", text);
    free(text);
    return ok;
}

bool json_save(json_builder *json, const char *path, retecs_error *error) {
    output out;
    if (output_open(&out, path, error))
        return output_close(&out, json_write(json, out.file, error), error);
    cJSON_Delete(json->root);
    return false;
}
