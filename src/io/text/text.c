#include "io/text/text.h"

#include <csv.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"

enum {
    SPELLING_SIZE = 8,         /* holds any character, copied or spelled out, and a NUL */
    MOST_SPELLED_PER_BYTE = 4, /* as in \x1b */
    MOST_UTF8_PER_WINDOWS_BYTE = 3
};

/* Returns the length of the character that starts with this byte beyond ASCII, or 0 if none can. */
static size_t length_by_first_byte(unsigned char first) {
    if (first >= 0xF8)
        return 0;
    if (first >= 0xF0)
        return 4;
    if (first >= 0xE0)
        return 3;
    if (first >= 0xC0)
        return 2;
    return 0;
}

/* UTF-8 forbids a longer form than a code needs, codes beyond Unicode, and UTF-16's surrogates. */
static bool may_be_encoded(uint32_t code, size_t length) {
    static const uint32_t least_for_length[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
    const bool is_surrogate = code >= 0xD800 && code < 0xE000;
    return code >= least_for_length[length] && code <= 0x10FFFF && !is_surrogate;
}

size_t utf8_decode(const char *text, size_t size, uint32_t *code) {
    const unsigned char first = (unsigned char)text[0];
    *code = first;
    if (!is_beyond_ascii(text[0]))
        return 1;

    const size_t length = length_by_first_byte(first);
    if (!length || length > size)
        return 0;

    /* The first byte has 7 - length bits of the code, and each of the others has 6. */
    uint32_t value = first & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if (!continues_character(text[i]))
            return 0;
        value = (value << 6) | (text[i] & 0x3F);
    }
    if (!may_be_encoded(value, length))
        return 0;
    *code = value;
    return length;
}

bool utf8_valid(const char *text, size_t size) {
    size_t offset = 0;
    while (offset < size) {
        uint32_t code;
        const size_t length = utf8_decode(text + offset, size - offset, &code);
        if (!length)
            return false;
        offset += length;
    }
    return true;
}

bool has_utf8_character(const char *text, size_t size) {
    for (size_t offset = 0; offset < size; offset++) {
        uint32_t code;
        if (is_beyond_ascii(text[offset]) && utf8_decode(text + offset, size - offset, &code))
            return true;
    }
    return false;
}

bool text_is_ascii(const char *text) {
    for (; *text; text++) {
        if (is_beyond_ascii(*text))
            return false;
    }
    return true;
}

bool is_unprintable(uint32_t code) {
    const bool is_control = code < 0x20 || (code >= 0x7F && code < 0xA0);
    const bool is_separator = code == 0x2028 || code == 0x2029;
    const bool sets_direction =
        (code >= 0x202A && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
    const bool is_noncharacter = code == 0xFFFE || code == 0xFFFF;
    return is_control || is_separator || sets_direction || is_noncharacter;
}

short_text spelled_out(uint32_t code) {
    if (code == '\n')
        return (short_text){"\\n"};
    if (code == '\t')
        return (short_text){"\\t"};
    if (code < 0x100)
        return short_format("\\x%02x", code);
    return short_format("\\u%04x", code);
}

typedef enum { KEEP_SPACING, SPELL_SPACING } spacing_rule; /* for tabs and newlines */

/* Copies the text's first character to `out`, or spells it out there if it is malformed or
 * unprintable. Returns how many bytes of the text that took. */
static size_t copy_or_spell(const char *text, size_t size, spacing_rule rule,
                            char out[SPELLING_SIZE]) {
    uint32_t code;
    const size_t length = utf8_decode(text, size, &code);
    const bool is_kept_spacing = rule == KEEP_SPACING && (code == '\n' || code == '\t');
    if (length && (is_kept_spacing || !is_unprintable(code))) {
        memcpy(out, text, length);
        out[length] = '\0';
    } else {
        snprintf(out, SPELLING_SIZE, "%.*s", SPELLING_SIZE - 1, spelled_out(code).text);
    }
    return MAX(length, 1);
}

char *text_clean(const char *text, size_t size) {
    char *const clean = malloc(MOST_SPELLED_PER_BYTE * size + SPELLING_SIZE);
    if (!clean)
        return NULL;

    char *end = clean;
    *end = '\0';
    size_t offset = 0;
    while (offset < size) {
        if (text[offset] == '\r' && offset + 1 < size && text[offset + 1] == '\n')
            offset++;
        offset += copy_or_spell(text + offset, size - offset, KEEP_SPACING, end);
        end += strlen(end);
    }
    return clean;
}

/* The five bytes that the code page leaves out pass through, to be spelled out later. They are kept
 * from iconv, because some versions of it would map them. */
static void convert_windows_text(iconv_t converter, const char *text, char *to, size_t room) {
    static const char unassigned[] = "\x81\x8D\x8F\x90\x9D";
    char *from = (char *)text;
    while (*from) {
        size_t left = strcspn(from, unassigned);
        iconv(converter, &from, &left, &to, &room);
        if (!*from)
            return;
        *to++ = *from++;
        room--;
    }
}

char *text_from_windows(const char *text) {
    iconv_t converter = iconv_open("UTF-8", "WINDOWS-1252");
    if ((intptr_t)converter == -1)
        return NULL;

    const size_t room = MOST_UTF8_PER_WINDOWS_BYTE * strlen(text);
    char *const converted = calloc(room + 1, 1);
    if (converted)
        convert_windows_text(converter, text, converted, room);
    iconv_close(converter);
    return converted;
}

/* Writes text on one line. The characters in `as_references` become numeric references of XML. */
static void write_spelled(FILE *out, const char *text, const char *as_references) {
    const size_t size = strlen(text);
    size_t offset = 0;
    while (offset < size) {
        char piece[SPELLING_SIZE];
        offset += copy_or_spell(text + offset, size - offset, SPELL_SPACING, piece);
        if (strchr(as_references, piece[0])) {
            fprintf(out, "&#%d;", piece[0]);
        } else {
            fputs(piece, out);
        }
    }
}

void write_plain(FILE *out, const char *text) {
    write_spelled(out, text, "");
}

void write_markup(FILE *out, const char *text) {
    write_spelled(out, text, "<>&\"'");
}

static bool looks_like_formula(const char *text) {
    text += strspn(text, "' ");
    return *text && strchr("=+-@\t\n", *text);
}

bool csv_is_guarded(const char *text) {
    return text[0] == '\'' && looks_like_formula(text + 1);
}

static bool needs_csv_quotes(const char *text) {
    if (!*text)
        return false;
    if (strpbrk(text, ",;\"\t\n|"))
        return true;
    return text[0] == ' ' || text[strlen(text) - 1] == ' ';
}

/* Writes text with `replacement` in place of every `quote`. */
static void write_replacing(FILE *out, const char *text, char quote, const char *replacement) {
    for (; *text; text++) {
        if (*text == quote) {
            fputs(replacement, out);
        } else {
            fputc(*text, out);
        }
    }
}

void write_csv(FILE *out, const char *text) {
    const bool needs_guard = looks_like_formula(text);
    if (!needs_csv_quotes(text)) {
        if (needs_guard)
            fputc('\'', out);
        fputs(text, out);
    } else if (needs_guard) {
        fputs("\"'", out);
        write_replacing(out, text, '"', "\"\"");
        fputc('"', out);
    } else {
        csv_fwrite(out, text, strlen(text));
    }
}

void write_csv_cleaned(FILE *out, const char *text) {
    char *const clean = text_clean(text, strlen(text));
    write_csv(out, clean ? clean : "?");
    free(clean);
}

void write_shell_word(FILE *out, const char *word) {
    static const char harmless[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_./,:=@+";
    if (*word && strspn(word, harmless) == strlen(word)) {
        fputs(word, out);
        return;
    }
    fputc('\'', out);
    write_replacing(out, word, '\'', "'\\''");
    fputc('\'', out);
}

short_text slug_of(const char *text) {
    short_text slug = {""};
    size_t length = 0;
    for (; *text && length < sizeof slug.text - 1; text++) {
        if (is_ascii_letter(*text) || is_digit(*text)) {
            slug.text[length++] = *text;
        } else if (length && slug.text[length - 1] != '-') {
            slug.text[length++] = '-';
        }
    }
    if (length && slug.text[length - 1] == '-')
        slug.text[length - 1] = '\0';
    return slug;
}
