#include "io/junit/xml_text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/strings.h"
#include "io/text/text.h"

enum { MOST_MIB = 256 };

static short_text declared_encoding(const char *text) {
    const short_text none = {""};
    char declaration[200];
    text += strspn(text, " \t\r\n");
    snprintf(declaration, sizeof declaration, "%.*s", (int)strcspn(text, ">"), text);
    const char *name =
        strncmp(declaration, "<?xml", 5) == 0 ? strstr(declaration, "encoding") : NULL;
    if (!name)
        return none;
    name += strlen("encoding");
    name += strspn(name, " =\"'");
    /* Text that could be read this far without conversion is not UTF-16, whatever it says. */
    if (strncasecmp(name, "utf", 3) == 0 || strncasecmp(name, "us-ascii", 8) == 0)
        return none;
    return short_format("%.*s", (int)strcspn(name, "\"' ?"), name);
}

static bool is_xml_character(unsigned long code) {
    return code >= 0x20 ? code < 0xD800 || (code >= 0xE000 && code < 0xFFFE) ||
                              (code >= 0x10000 && code <= 0x10FFFF)
                        : code == '\t' || code == '\n' || code == '\r';
}

/* The length of what starts here, and whether XML allows it. */
static size_t next_piece(const char *text, size_t size, uint32_t *code, bool *allowed) {
    size_t length = utf8_decode(text, size, code);
    *allowed = length && is_xml_character(*code);
    if (text[0] == '&' && text[1] == '#') {
        const bool hex = text[2] == 'x';
        const size_t digits = strspn(text + 2 + hex, hex ? "0123456789abcdefABCDEF" : "0123456789");
        if (digits && digits <= 8 && text[2 + hex + digits] == ';') {
            *code = (uint32_t)strtoul(text + 2 + hex, NULL, hex ? 16 : 10);
            *allowed = is_xml_character(*code);
            length = 3 + hex + digits;
        }
    }
    return MAX(length, 1);
}

static bool spell_out(whole_text *whole, size_t *lines_dropped, retecs_error *error) {
    const char *const text = whole->text;
    const bool windows = !whole->decoded && !has_utf8_letter(text, whole->size);
    size_t at = 0;
    size_t size;
    for (*lines_dropped = 0; text[at] && strchr(" \t\r\n", text[at]); at++)
        *lines_dropped += text[at] == '\n';
    char *clean = NULL;
    FILE *out = open_memstream(&clean, &size);
    if (!out)
        return FAIL_MEMORY(error);
    size_t written = at;
    while (at < whole->size) {
        uint32_t code;
        bool allowed;
        const size_t length = next_piece(text + at, whole->size - at, &code, &allowed);
        at += length;
        if (allowed)
            continue;
        fwrite(text + written, 1, at - length - written, out);
        written = at;
        char *letter = windows && length == 1 && code >= 0x80
                           ? text_from_windows((char[]){(char)code, '\0'})
                           : NULL;
        fputs(letter && utf8_valid(letter, strlen(letter)) ? letter : spelled_out(code).text, out);
        free(letter);
    }
    fwrite(text + written, 1, at - written, out);
    const bool complete = !ferror(out);
    const bool ok = fclose(out) == 0 && complete && clean;
    free(whole->text);
    whole->text = clean;
    whole->size = size;
    return ok || FAIL_MEMORY(error);
}

bool xml_text_read(const source_spec *spec, whole_text *whole, size_t *lines_dropped,
                   retecs_error *error) {
    if (!source_read_all(spec, MOST_MIB, whole, error))
        return false;
    const short_text encoding = declared_encoding(whole->decoded ? "" : whole->text);
    bool ok = true;
    if (encoding.text[0]) {
        char *raw = whole->text;
        ok = source_read_all(&(source_spec){spec->path, raw, whole->size, encoding.text, false},
                             MOST_MIB, whole, error);
        if (!ok && error && error->status == RETECS_BAD_USAGE)
            error->status = RETECS_BAD_DATA;
        free(raw);
    }
    if (ok && spell_out(whole, lines_dropped, error))
        return true;
    free(whole->text);
    whole->text = NULL;
    return false;
}
