/* What kind of byte a byte of text is. Unlike those of <ctype.h>, these tests ignore the locale. */
#ifndef RETECS_BASE_BYTES_H
#define RETECS_BASE_BYTES_H

#include <stdbool.h>
#include <stddef.h>

/* These sets are for strspn and its relatives. */
#define DECIMAL_DIGITS "0123456789"
#define WHITE_SPACE " \t\r\n"

static inline bool is_digit(char byte) {
    return byte >= '0' && byte <= '9';
}

static inline bool is_ascii_letter(char byte) {
    return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z');
}

static inline bool is_beyond_ascii(char byte) {
    return (unsigned char)byte >= 0x80;
}

/* The most bytes that a character of UTF-8 takes. */
enum { LONGEST_CHARACTER = 4 };

/* In UTF-8, every byte of a character but the first has the form 10xxxxxx. */
static inline bool continues_character(char byte) {
    return ((unsigned char)byte & 0xC0) == 0x80;
}

/* Counts the characters of valid UTF-8, which are the bytes that do not continue one. */
static inline size_t count_characters(const char *text) {
    size_t count = 0;
    for (const char *byte = text; *byte; byte++) {
        if (!continues_character(*byte))
            count++;
    }
    return count;
}

#endif
