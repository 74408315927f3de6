#include "pipeline/state_files.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"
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

bool state_text_save(const char *folder, const char *name, const char *first, const char *second, retecs_error *error) {
    const file_path path = path_in(folder, name);
    output out;
    if (!output_open(&out, path.text, error)) return false;
    fputs(first, out.file);
    fputs(second, out.file);
    return output_commit(&out, error);
}

bool state_document_save(const char *folder, const char *name, json_builder *json, retecs_error *error) {
    json_add_string(json, json->root, "checksum", sha256_of("", 0).hex);
    char *text = json_print(json, error), *const place = text ? checksum_in(text) : NULL;
    if (place) memcpy(place, sha256_of(text, (size_t)(place - text)).hex, HEX);
    const bool ok = place && state_text_save(folder, name, text, "\n", error);
    free(text);
    return ok;
}

/* Every file is written with LF, and its first line holds no text of the user's. */
static bool first_line_ends_in_cr(const char *path) {
    FILE *const file = fopen(path, "rb");
    if (!file) return false;
    int byte;
    do byte = fgetc(file);
    while (byte != EOF && byte != '\n' && byte != '\r');
    fclose(file);
    return byte == '\r';
}

bool state_file_changed(const char *folder, const char *name, const char *how, retecs_error *error) {
    const file_path path = path_in(folder, name);
    if (!first_line_ends_in_cr(path.text)) return FAIL(error, "%s is damaged: %s", folder, how);
    return FAIL(error,
                "%s: its line ends were converted, as git's autocrlf does. Turn the folder's files back to LF with "
                "dos2unix, and keep git off them with '* -text' in a .gitattributes there",
                path.text);
}

/* The version is checked before the checksum, so that a newer file is not called damaged. */
cJSON *state_document_read(const char *folder, const char *name, document_check *check, retecs_error *error) {
    const file_path path = path_in(folder, name);
    whole_text whole;
    if (!source_read_all(&(source_spec){.path = path.text}, AGENT_FILE_MIB, &whole, error)) return NULL;
    cJSON *document = json_parse(whole.text, whole.size, error);
    bool ok = document && check(document, error);
    if (!ok) error_prefix(error, "%s%s", path.text, document ? "" : " is damaged");
    if (ok && !checksum_holds(whole.text))
        ok = state_file_changed(folder, name, short_format("%.20s's checksum does not match", name).text, error);
    free(whole.text);
    if (ok) return document;
    cJSON_Delete(document);
    return NULL;
}
