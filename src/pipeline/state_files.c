#include "pipeline/state_files.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "io/store/agent_file.h"
#include "io/store/output.h"

enum { CHECKSUM_DIGITS = 64 };

file_path path_in(const char *folder, const char *name) {
    file_path path;
    snprintf(path.text, sizeof path.text, "%s/%s", folder, name);
    return path;
}

bool text_buffer_open(text_buffer *buffer, retecs_error *error) {
    buffer->text = NULL;
    buffer->file = open_memstream(&buffer->text, &buffer->size);
    if (!buffer->file)
        return FAIL_MEMORY(error);
    return true;
}

char *text_buffer_finish(text_buffer *buffer, retecs_error *error) {
    const bool written = !ferror(buffer->file);
    const bool closed = fclose(buffer->file) == 0;
    if (written && closed && buffer->text)
        return buffer->text;
    free(buffer->text);
    (void)FAIL_MEMORY(error);
    return NULL;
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

/* A document's last value is its checksum: the hash of all the text before it. */
static char *find_checksum(char *text) {
    char *const closing_quote = strrchr(text, '"');
    if (!closing_quote || closing_quote - text <= CHECKSUM_DIGITS)
        return NULL;
    return closing_quote - CHECKSUM_DIGITS;
}

static sha256_text hash_before(const char *text, const char *end) {
    return sha256_of(text, (size_t)(end - text));
}

static bool fill_in_checksum(char *text) {
    char *const checksum = find_checksum(text);
    if (!checksum)
        return false;
    memcpy(checksum, hash_before(text, checksum).hex, CHECKSUM_DIGITS);
    return true;
}

static bool checksum_matches(char *text) {
    const char *const checksum = find_checksum(text);
    return checksum && memcmp(checksum, hash_before(text, checksum).hex, CHECKSUM_DIGITS) == 0;
}

bool state_document_save(const char *folder, const char *name, json_builder *json,
                         retecs_error *error) {
    /* Any hash will do to keep the checksum's place in the printed text. */
    json_add_string(json, json->root, "checksum", sha256_of("", 0).hex);
    char *const text = json_print(json, error);
    if (!text)
        return false;

    bool saved = false;
    if (fill_in_checksum(text))
        saved = state_text_save(folder, name, text, "\n", error);
    free(text);
    return saved;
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
static bool check_document(const char *folder, const char *name, const cJSON *document, char *text,
                           document_check *check, retecs_error *error) {
    if (!document)
        return FAIL_WITHIN(error, "%s is damaged", path_in(folder, name).text);
    if (!check(document, error))
        return FAIL_WITHIN(error, "%s", path_in(folder, name).text);
    if (checksum_matches(text))
        return true;
    const short_text how = short_format("%.20s's checksum does not match", name);
    return state_file_changed(folder, name, how.text, error);
}

cJSON *state_document_read(const char *folder, const char *name, document_check *check,
                           retecs_error *error) {
    const file_path path = path_in(folder, name);
    whole_text whole;
    if (!source_read_all(&(source_spec){.path = path.text}, AGENT_FILE_MIB, &whole, error))
        return NULL;

    cJSON *const document = json_parse(whole.text, whole.size, error);
    const bool is_sound = check_document(folder, name, document, whole.text, check, error);
    free(whole.text);
    if (is_sound)
        return document;
    cJSON_Delete(document);
    return NULL;
}
