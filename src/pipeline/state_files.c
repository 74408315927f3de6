#include "pipeline/state_files.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/number.h"
#include "engine/history.h"
#include "io/store/agent_file.h"
#include "io/store/output.h"

enum { HEX = 64 };

file_path path_in(const char *folder, const char *name) {
    file_path path;
    snprintf(path.text, sizeof path.text, "%s/%s", folder, name);
    return path;
}

/* A document's last value is its checksum: the hash of all the text before it. */
static char *checksum_in(char *text) {
    char *const quote = strrchr(text, '"');
    return quote && quote - text > HEX ? quote - HEX : NULL;
}

static bool checksum_holds(char *text) {
    const char *const place = checksum_in(text);
    return place && memcmp(place, sha256_of(text, (size_t)(place - text)).hex, HEX) == 0;
}

bool state_text_save(const char *folder, const char *name, const char *first, const char *second,
                     retecs_error *error) {
    const file_path path = path_in(folder, name);
    output out;
    if (!output_open(&out, path.text, error))
        return false;
    fputs(first, out.file);
    fputs(second, out.file);
    return output_commit(&out, error);
}

bool state_document_save(const char *folder, const char *name, json_builder *json,
                         retecs_error *error) {
    json_add_string(json, json->root, "checksum", sha256_of("", 0).hex);
    char *text = json_print(json, error);
    char *const place = text ? checksum_in(text) : NULL;
    if (place)
        memcpy(place, sha256_of(text, (size_t)(place - text)).hex, HEX);
    const bool ok = place && state_text_save(folder, name, text, "\n", error);
    free(text);
    return ok;
}

/* Every file is written with LF, and its first line holds no text of the user's. */
static bool first_line_ends_in_cr(const char *path) {
    FILE *const file = fopen(path, "rb");
    if (!file)
        return false;
    int byte;
    do {
        byte = fgetc(file);
    } while (byte != EOF && byte != '\n' && byte != '\r');
    fclose(file);
    return byte == '\r';
}

bool state_file_changed(const char *folder, const char *name, const char *how,
                        retecs_error *error) {
    const file_path path = path_in(folder, name);
    if (!first_line_ends_in_cr(path.text))
        return FAIL(error, "%s is damaged: %s", folder, how);
    return FAIL(
        error,
        "%s: its line ends were converted, as git's autocrlf does. Turn the folder's files back to "
        "LF with dos2unix, and keep git off them with '* -text' in a .gitattributes there",
        path.text);
}

/* The version is checked before the checksum, so that a newer file is not called damaged. */
cJSON *state_document_read(const char *folder, const char *name, document_check *check,
                           retecs_error *error) {
    const file_path path = path_in(folder, name);
    whole_text whole;
    if (!source_read_all(&(source_spec){.path = path.text}, AGENT_FILE_MIB, &whole, error))
        return NULL;
    cJSON *document = json_parse(whole.text, whole.size, error);
    bool ok = document && check(document, error);
    if (!ok)
        error_prefix(error, "%s%s", path.text, document ? "" : " is damaged");
    if (ok && !checksum_holds(whole.text)) {
        ok = state_file_changed(folder, name,
                                short_format("%.20s's checksum does not match", name).text, error);
    }
    free(whole.text);
    if (ok)
        return document;
    cJSON_Delete(document);
    return NULL;
}

/* ---- The SHA-256 of a file that only grows, which a later command can go on with from a mark near
 * the end. */

enum {
    MARK_EVERY = 1 << 18
}; /* whole blocks of SHA-256, so that no bytes wait in its buffer at a mark */

running_hash running_hash_from(hash_mark mark) {
    running_hash hash = {.size = mark.offset, .mark = mark};
    SHA256Init(&hash.context);
    if (mark.offset)
        memcpy(hash.context.state.st32, mark.words, sizeof mark.words);
    hash.context.bitcount[0] = 8 * (uint64_t)mark.offset;
    return hash;
}

void running_hash_add(running_hash *hash, const char *bytes, size_t size) {
    while (size) {
        const size_t piece = MIN(size, MARK_EVERY - hash->size % MARK_EVERY);
        SHA256Update(&hash->context, (const uint8_t *)bytes, piece);
        hash->size += piece;
        bytes += piece;
        size -= piece;
        if (hash->size % MARK_EVERY)
            continue;
        hash->mark.offset = hash->size;
        memcpy(hash->mark.words, hash->context.state.st32, sizeof hash->mark.words);
    }
}

bool running_hash_read(running_hash *hash, int descriptor, size_t end) {
    char chunk[1 << 16];
    while (hash->size < end) {
        const ssize_t got =
            pread(descriptor, chunk, MIN(sizeof chunk, end - hash->size), (off_t)hash->size);
        if (got <= 0)
            return got == 0;
        running_hash_add(hash, chunk, (size_t)got);
    }
    return true;
}

sha256_text running_hash_text(const running_hash *hash) {
    SHA2_CTX copy = hash->context;
    sha256_text text;
    SHA256End(&copy, text.hex);
    return text;
}

void hash_mark_to_json(json_builder *json, cJSON *parent, const char *key, const hash_mark *mark) {
    cJSON *const object = json_add(json, parent, key, cJSON_CreateObject());
    json_add_number(json, object, "offset", (double)mark->offset);
    cJSON *const words = json_add(json, object, "words", cJSON_CreateArray());
    for (size_t i = 0; i < COUNT_OF(mark->words); i++)
        json_add_number(json, words, NULL, mark->words[i]);
}

hash_mark hash_mark_from_json(const cJSON *object) {
    hash_mark mark;
    if (!json_count(object, "offset", 0, SIZE_MAX / 8, &mark.offset, NULL) ||
        mark.offset % MARK_EVERY)
        return (hash_mark){0};
    for (size_t i = 0; i < COUNT_OF(mark.words); i++) {
        const double word =
            cJSON_GetNumberValue(cJSON_GetArrayItem(json_get(object, "words"), (int)i));
        if (!(word >= 0 && word <= UINT32_MAX))
            return (hash_mark){0};
        mark.words[i] = (uint32_t)word;
    }
    return mark;
}

/* ---- Limits in a state folder's files: those of the pending plan, and those that earlier cycles
 * had. */

void limits_to_json(json_builder *json, cJSON *object, const cycle_limits *limits) {
    const retecs_named_value values[] = {{"budget", limits->budget},
                                         {"time_limit", limits->time_limit},
                                         {"workers", (double)limits->workers}};
    json_add_numbers(json, object, values, COUNT_OF(values));
    if (limits->max_wait)
        json_add_number(json, object, "max_wait", (double)limits->max_wait);
}

static bool read_number(const cJSON *object, const char *key, double most, double *value,
                        retecs_error *error) {
    *value = cJSON_GetNumberValue(json_get(object, key));
    return (*value >= 0 && *value <= most) ||
           FAIL(error, "'%s' must be a number from 0 to %g", key, most);
}

bool limits_from_json(const cJSON *object, cycle_limits *limits, retecs_error *error) {
    limits->max_wait = 0;
    return read_number(object, "budget", 1, &limits->budget, error) &&
           read_number(object, "time_limit", LONGEST_DURATION, &limits->time_limit, error) &&
           json_count(object, "workers", 1, MAX_WORKERS, &limits->workers, error) &&
           (!json_get(object, "max_wait") ||
            json_count(object, "max_wait", 1, INT32_MAX, &limits->max_wait, error));
}

bool limits_list_add(limits_list *list, size_t until, const cycle_limits *limits,
                     retecs_error *error) {
    if (!RESERVE(list->items, list->capacity, list->count + 1))
        return FAIL_MEMORY(error);
    list->items[list->count++] = (former_limits){until, *limits};
    return true;
}

void limits_list_to_json(json_builder *json, cJSON *array, const limits_list *list, size_t after) {
    for (size_t i = 0; i < list->count; i++) {
        if (list->items[i].until <= after)
            continue;
        cJSON *const object = json_add(json, array, NULL, cJSON_CreateObject());
        json_add_number(json, object, "until", (double)list->items[i].until);
        limits_to_json(json, object, &list->items[i].limits);
    }
}

bool limits_list_from_json(const cJSON *array, limits_list *list, retecs_error *error) {
    const cJSON *object;
    cJSON_ArrayForEach(object, array) {
        former_limits former;
        if (!json_count(object, "until", 1, INT32_MAX, &former.until, error) ||
            !limits_from_json(object, &former.limits, error) ||
            !limits_list_add(list, former.until, &former.limits, error))
            return false;
    }
    return true;
}
