#include "io/text/text.h"

#include <csv.h>
#include <ctype.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

size_t utf8_decode(const char *text, size_t size, uint32_t *code) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char first = (unsigned char)text[0];
    *code = first;
    if (first < 0x80)
        return 1;
    const size_t length = first >= 0xF8   ? 0
                          : first >= 0xF0 ? 4
                          : first >= 0xE0 ? 3
                          : first >= 0xC0 ? 2
                                          : 0;
    if (!length || length > size)
        return 0;
    uint32_t value = first & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xC0) != 0x80)
            return 0;
        value = value << 6 | (text[i] & 0x3F);
    }
    if (value < least[length] || value > 0x10FFFF || (value >= 0xD800 && value < 0xE000))
        return 0;
    *code = value;
    return length;
}

bool utf8_valid(const char *text, size_t size) {
    uint32_t code;
    for (size_t at = 0, length; at < size; at += length) {
        length = utf8_decode(text + at, size - at, &code);
        if (!length)
            return false;
    }
    return true;
}

bool has_utf8_letter(const char *text, size_t size) {
    uint32_t code;
    for (size_t at = 0; at < size; at++) {
        if (text[at] & 0x80 && utf8_decode(text + at, size - at, &code))
            return true;
    }
    return false;
}

bool text_is_ascii(const char *text) {
    while (*text && !(*text & 0x80))
        text++;
    return !*text;
}

bool is_unprintable(uint32_t code) {
    return code < 0x20 || (code >= 0x7F && code < 0xA0) || (code >= 0x2028 && code <= 0x202E) ||
           (code >= 0x2066 && code <= 0x2069) || code == 0xFFFE || code == 0xFFFF;
}

short_text spelled_out(uint32_t code) {
    if (code == '\n' || code == '\t')
        return short_format("\\%c", code == '\n' ? 'n' : 't');
    return short_format(code < 0x100 ? "\\x%02x" : "\\u%04x", code);
}

/* Copies or spells out the first character into `out`, of 8 bytes; returns how many bytes it took.
 */
static size_t spell(const char *text, size_t size, bool keep_spacing, char *out) {
    uint32_t code;
    const size_t length = utf8_decode(text, size, &code);
    const bool spacing = code == '\n' || code == '\t';
    if (length && (!is_unprintable(code) || (spacing && keep_spacing))) {
        memcpy(out, text, length);
        out[length] = '\0';
    } else {
        snprintf(out, 8, "%.7s", spelled_out(code).text);
    }
    return MAX(length, 1);
}

char *text_clean(const char *text, size_t size) {
    char *clean = malloc(4 * size + 8);
    if (!clean)
        return NULL;
    char *end = clean;
    *end = '\0';
    for (size_t at = 0; at < size; end += strlen(end)) {
        at += text[at] == '\r' && at + 1 < size && text[at + 1] == '\n';
        at += spell(text + at, size - at, true, end);
    }
    return clean;
}

char *text_from_windows(const char *text) {
    size_t room = 3 * strlen(text);
    char *converted = calloc(room + 1, 1);
    char *to = converted;
    char *from = (char *)text;
    iconv_t converter = iconv_open("UTF-8", "WINDOWS-1252");
    if ((intptr_t)converter == -1) {
        free(converted);
        return NULL;
    }
    /* The five bytes that the code page leaves out pass through, to be spelled out later. Some
     * iconvs would map them.
     */
    while (converted && *from) {
        size_t left = strcspn(from, "\x81\x8D\x8F\x90\x9D");
        iconv(converter, &from, &left, &to, &room);
        if (!*from)
            break;
        *to++ = *from++;
        room--;
    }
    iconv_close(converter);
    return converted;
}

static void write_spelled(FILE *out, const char *text, bool markup) {
    for (size_t at = 0, size = strlen(text); at < size;) {
        char piece[8];
        at += spell(text + at, size - at, false, piece);
        if (markup && strchr("<>&\"'", piece[0])) {
            fprintf(out, "&#%d;", piece[0]);
        } else {
            fputs(piece, out);
        }
    }
}

void write_plain(FILE *out, const char *text) {
    write_spelled(out, text, false);
}

void write_markup(FILE *out, const char *text) {
    write_spelled(out, text, true);
}

static bool looks_like_formula(const char *text) {
    text += strspn(text, "' ");
    return *text && strchr("=+-@\t\n", *text);
}

bool csv_is_guarded(const char *text) {
    return text[0] == '\'' && looks_like_formula(text + 1);
}

void write_csv(FILE *out, const char *text) {
    const size_t size = strlen(text);
    const bool guard = looks_like_formula(text);
    if (!text[strcspn(text, ",;\"\t\n|")] && (!size || (text[0] != ' ' && text[size - 1] != ' '))) {
        if (guard)
            fputc('\'', out);
        fputs(text, out);
    } else if (!guard) {
        csv_fwrite(out, text, size);
    } else {
        fputs("\"'", out);
        for (; *text; text++)
            fprintf(out, *text == '"' ? "%c\"" : "%c", *text);
        fputc('"', out);
    }
}

void write_csv_cleaned(FILE *out, const char *text) {
    char *clean = text_clean(text, strlen(text));
    write_csv(out, clean ? clean : "?");
    free(clean);
}

void write_shell_word(FILE *out, const char *word) {
    const bool plain =
        *word &&
        !word[strspn(word,
                     "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_./,:=@+")];
    if (!plain)
        fputc('\'', out);
    for (; *word; word++) {
        if (*word == '\'') {
            fputs("'\\''", out);
        } else {
            fputc(*word, out);
        }
    }
    if (!plain)
        fputc('\'', out);
}

short_text slug_of(const char *text) {
    enum { LONGEST = 47 };
    short_text slug = {""};
    size_t length = 0;
    for (; *text && length < LONGEST; text++) {
        if (!(*text & 0x80) && isalnum((unsigned char)*text)) {
            slug.text[length++] = *text;
        } else if (length && slug.text[length - 1] != '-') {
            slug.text[length++] = '-';
        }
    }
    if (length && slug.text[length - 1] == '-')
        slug.text[length - 1] = '\0';
    return slug;
}
