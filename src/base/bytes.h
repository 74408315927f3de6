/* What kind of byte a byte of text is. Unlike those of <ctype.h>, these tests ignore the locale. */
#ifndef RETECS_BASE_BYTES_H
#define RETECS_BASE_BYTES_H

#include <stdbool.h>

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

/* In UTF-8, every byte of a character but the first has the form 10xxxxxx. */
static inline bool continues_character(char byte) {
    return ((unsigned char)byte & 0xC0) == 0x80;
}

#endif
