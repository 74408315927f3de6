#include "io/store/json.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/names.h"
#include "base/number.h"
#include "io/store/output.h"
#include "io/text/text.h"

enum { MOST_DEPTH = 16 };

/* Adds a key to those of its object, and fails if it is among them already. */
static bool add_new_key(name_table *keys, const char *key, retecs_error *error) {
    const size_t known = keys->count;
    const uint32_t number = names_add(keys, key, strlen(key));
    if (number < known)
        return FAIL(error, "the key '%.60s' stands twice", key);
    return true;
}

static bool check_keys(const cJSON *item, int depth, retecs_error *error);

// NOLINTNEXTLINE(misc-no-recursion): the depth is bounded
static bool check_children(const cJSON *item, int depth, name_table *keys, retecs_error *error) {
    for (const cJSON *child = item->child; child; child = child->next) {
        if (child->string && !add_new_key(keys, child->string, error))
            return false;
        if (child->child && !check_keys(child, depth + 1, error))
            return false;
    }
    return true;
}

/* Checks that no object in or below the item has a key twice. */
// NOLINTNEXTLINE(misc-no-recursion): the depth is bounded
static bool check_keys(const cJSON *item, int depth, retecs_error *error) {
    if (depth > MOST_DEPTH)
        return FAIL(error, "it is nested too deeply");
    name_table keys = {0};
    const bool ok = check_children(item, depth, &keys, error);
    names_free(&keys);
    return ok;
}

/* Finds a \u0000, at which cJSON would cut a string short without a word. The text must be valid
 * JSON, where backslashes stand only in strings. */
static const char *find_escaped_nul(const char *text) {
    const char *escape = strchr(text, '\\');
    while (escape && escape[1]) {
        if (strncmp(escape + 1, "u0000", strlen("u0000")) == 0)
            return escape;
        escape = strchr(escape + 2, '\\');
    }
    return NULL;
}

static bool fail_syntax(const char *text, const char *mistake, const char *advice,
                        retecs_error *error) {
    size_t line = 1;
    size_t column = 1;
    for (; text < mistake; text++) {
        if (*text == '\n') {
            line++;
            column = 1;
        } else {
            column++;
        }
    }
    return FAIL(error, "line %zu, column %zu: not valid JSON%s", line, column, advice);
}

/* Checks what cJSON lets pass in a document that it has parsed from `text`. */
static bool check_document(const cJSON *document, const char *text, retecs_error *error) {
    const char *const nul = find_escaped_nul(text);
    if (nul)
        return fail_syntax(text, nul, " here: a string cannot hold a NUL (\\u0000)", error);
    if (!cJSON_IsObject(document))
        return FAIL(error, "it must be a JSON object");
    return check_keys(document, 0, error);
}

cJSON *json_parse(const char *text, size_t size, retecs_error *error) {
    const char *end = text;
    cJSON *const document = cJSON_ParseWithLengthOpts(text, size + 1, &end, true);
    if (!document) {
        const bool ends_early = (size_t)(end - text) >= size;
        const char *const advice = ends_early
                                       ? "; it ends early"
                                       : "; look for a comment, a stray comma or a missing quote";
        fail_syntax(text, end, advice, error);
        return NULL;
    }
    if (!check_document(document, text, error)) {
        cJSON_Delete(document);
        return NULL;
    }
    return document;
}

cJSON *json_read(const source_spec *spec, size_t most_mib, sha256_text *hash, retecs_error *error) {
    source_spec hashed = *spec;
    hashed.wants_hash = hash != NULL;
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
    const bool in_range = number >= (double)low && number <= (double)high;
    if (!in_range || number != floor(number))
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
    if (version > (size_t)newest) {
        return FAIL(error,
                    "it has version %zu, from a newer retecs; this one reads up to version %d",
                    version, newest);
    }
    return true;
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
    const bool added =
        key ? cJSON_AddItemToObject(parent, key, item) : cJSON_AddItemToArray(parent, item);
    if (!added) {
        cJSON_Delete(item);
        json->failed = true;
        return NULL;
    }
    return item;
}

void json_add_string(json_builder *json, cJSON *parent, const char *key, const char *text) {
    char *clean = text_clean(text, strlen(text));
    json_add(json, parent, key, cJSON_CreateString(clean));
    free(clean);
}

void json_add_number(json_builder *json, cJSON *parent, const char *key, double value) {
    cJSON *const item =
        isfinite(value) ? cJSON_CreateRaw(number_text(value).text) : cJSON_CreateNull();
    json_add(json, parent, key, item);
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
    if (text)
        return text;

    if (error && json->problem.status != RETECS_OK) {
        *error = json->problem;
    } else {
        (void)FAIL_MEMORY(error);
    }
    return NULL;
}

bool json_write(json_builder *json, FILE *out, retecs_error *error) {
    char *const text = json_print(json, error);
    if (!text)
        return false;
    fprintf(out, "%s\n", text);
    free(text);
    return true;
}

bool json_save(json_builder *json, const char *path, retecs_error *error) {
    output out;
    if (!output_open(&out, path, error)) {
        cJSON_Delete(json->root);
        return false;
    }
    const bool written = json_write(json, out.file, error);
    return output_close(&out, written, error);
}
