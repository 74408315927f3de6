#include "io/junit/xml_text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/bytes.h"
#include "io/text/text.h"

enum { MOST_MIB = 256, MOST_REFERENCE_DIGITS = 8 };

/* Returns the encoding in the text's XML declaration. It is empty if there is nothing to convert.
 */
static short_text declared_encoding(const char *text) {
    const short_text none = {""};
    char declaration[200];
    text += strspn(text, WHITE_SPACE);
    snprintf(declaration, sizeof declaration, "%.*s", (int)strcspn(text, ">"), text);
    if (strncmp(declaration, "<?xml", strlen("<?xml")) != 0)
        return none;

    const char *name = strstr(declaration, "encoding");
    if (!name)
        return none;
    name += strlen("encoding");
    name += strspn(name, " =\"'");

    /* Text that could be read this far without conversion is not UTF-16, whatever it says. */
    if (strncasecmp(name, "utf", strlen("utf")) == 0 ||
        strncasecmp(name, "us-ascii", strlen("us-ascii")) == 0)
        return none;
    return short_format("%.*s", (int)strcspn(name, "\"' ?"), name);
}

/* Reads the text again, from the encoding that it declares. */
static bool convert_as_declared(const char *path, whole_text *whole, retecs_error *error) {
    if (whole->decoded)
        return true;
    const short_text encoding = declared_encoding(whole->text);
    if (!encoding.text[0])
        return true;

    char *const raw = whole->text;
    const source_spec spec = {
        .path = path, .bytes = raw, .size = whole->size, .encoding = encoding.text};
    const bool ok = source_read_all(&spec, MOST_MIB, whole, error);
    free(raw);
    /* An unknown encoding is the file's mistake here, and not the user's. */
    if (!ok && error && error->status == RETECS_BAD_USAGE)
        error->status = RETECS_BAD_DATA;
    return ok;
}

/* These are the characters that XML 1.0 allows. */
static bool is_xml_character(uint32_t code) {
    if (code < 0x20)
        return code == '\t' || code == '\n' || code == '\r';
    if (code < 0xD800)
        return true;
    return (code >= 0xE000 && code < 0xFFFE) || (code >= 0x10000 && code <= 0x10FFFF);
}

/* Reads a character reference such as &#27; or &#x1b;. Returns its length, or 0 if the text does
 * not start with one. */
static size_t read_reference(const char *text, uint32_t *code) {
    if (text[0] != '&' || text[1] != '#')
        return 0;
    const bool is_hex = text[2] == 'x';
    const size_t prefix_length = is_hex ? strlen("&#x") : strlen("&#");
    const char *const digit_set = is_hex ? DECIMAL_DIGITS "abcdefABCDEF" : DECIMAL_DIGITS;
    const int base = is_hex ? 16 : 10;

    const char *const number = text + prefix_length;
    const size_t digits = strspn(number, digit_set);
    if (!digits || digits > MOST_REFERENCE_DIGITS || number[digits] != ';')
        return 0;
    *code = (uint32_t)strtoul(number, NULL, base);
    return prefix_length + digits + strlen(";");
}

/* A character, a reference to one, or a byte that is not valid UTF-8. */
typedef struct {
    size_t length;
    uint32_t code;
    bool allowed; /* by XML */
} text_piece;

static text_piece next_piece(const char *text, size_t size) {
    uint32_t code;
    size_t length = read_reference(text, &code);
    if (!length)
        length = utf8_decode(text, size, &code);
    if (!length)
        return (text_piece){.length = 1, .code = code, .allowed = false};
    return (text_piece){.length = length, .code = code, .allowed = is_xml_character(code)};
}

/* Writes a byte as the character that it is in Windows-1252. Returns false if it is none there. */
static bool write_windows_character(FILE *out, char byte) {
    const char text[] = {byte, '\0'};
    char *const character = text_from_windows(text);
    const bool exists = character && utf8_valid(character, strlen(character));
    if (exists)
        fputs(character, out);
    free(character);
    return exists;
}

static void write_forbidden_piece(FILE *out, text_piece piece, bool may_be_windows) {
    const bool is_stray_byte = piece.length == 1 && piece.code >= 0x80;
    if (may_be_windows && is_stray_byte && write_windows_character(out, (char)piece.code))
        return;
    fputs(spelled_out(piece.code).text, out);
}

/* Writes the text from `start` on, with what XML forbids replaced. */
static void write_repaired(FILE *out, const whole_text *whole, size_t start) {
    const char *const text = whole->text;
    const bool may_be_windows = !whole->decoded && !has_utf8_character(text, whole->size);
    size_t unwritten = start;
    size_t offset = start;
    while (offset < whole->size) {
        const text_piece piece = next_piece(text + offset, whole->size - offset);
        if (!piece.allowed) {
            fwrite(text + unwritten, 1, offset - unwritten, out);
            write_forbidden_piece(out, piece, may_be_windows);
            unwritten = offset + piece.length;
        }
        offset += piece.length;
    }
    fwrite(text + unwritten, 1, offset - unwritten, out);
}

static size_t count_line_feeds(const char *text, size_t size) {
    size_t count = 0;
    for (size_t i = 0; i < size; i++) {
        if (text[i] == '\n')
            count++;
    }
    return count;
}

/* Replaces the text by a repaired copy. That lacks the white space at the start, which XML forbids
 * before a declaration. */
static bool repair(whole_text *whole, size_t *lines_dropped, retecs_error *error) {
    const size_t start = strspn(whole->text, WHITE_SPACE);
    *lines_dropped = count_line_feeds(whole->text, start);

    char *repaired = NULL;
    size_t size;
    FILE *const out = open_memstream(&repaired, &size);
    if (!out)
        return FAIL_MEMORY(error);
    write_repaired(out, whole, start);
    const bool written = !ferror(out);
    const bool closed = fclose(out) == 0;
    if (!written || !closed || !repaired) {
        free(repaired);
        return FAIL_MEMORY(error);
    }

    free(whole->text);
    whole->text = repaired;
    whole->size = size;
    return true;
}

bool xml_text_read(const source_spec *spec, whole_text *whole, size_t *lines_dropped,
                   retecs_error *error) {
    if (!source_read_all(spec, MOST_MIB, whole, error))
        return false;
    if (!convert_as_declared(spec->path, whole, error))
        return false;
    if (!repair(whole, lines_dropped, error)) {
        free(whole->text);
        whole->text = NULL;
        return false;
    }
    return true;
}
