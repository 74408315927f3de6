#include "base/strings.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define DIGITS "0123456789"

char *string_vformat(const char *format, va_list arguments) {
    char start[256];
    va_list again;
    va_copy(again, arguments);
    const int length = vsnprintf(start, sizeof start, format, again);
    va_end(again);
    if (length < 0) return NULL;
    const size_t size = (size_t)length + 1;
    char *text = malloc(size);
    if (!text) return NULL;
    if (size <= sizeof start) return memcpy(text, start, size);
    vsnprintf(text, size, format, arguments);
    return text;
}

char *string_format(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = string_vformat(format, arguments);
    va_end(arguments);
    return text;
}

bool contains_ignoring_case(const char *text, const char *part) {
    const size_t length = strlen(part);
    for (; strncasecmp(text, part, length) != 0; text++)
        if (!*text) return false;
    return true;
}

bool ends_with_ignoring_case(const char *text, const char *ending) {
    const size_t length = strlen(text), wanted = strlen(ending);
    return length >= wanted && strcasecmp(text + length - wanted, ending) == 0;
}

const char *last_part(const char *path) {
    const char *const slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

size_t length_through_last(const char *bytes, size_t size, char byte) {
    while (size > 0 && bytes[size - 1] != byte) size--;
    return size;
}

char *string_split(char **rest, char separator) {
    char *const part = *rest, *const end = part ? strchr(part, separator) : NULL;
    if (end) *end = '\0';
    *rest = end ? end + 1 : NULL;
    return part;
}

bool has_line(const char *lines, const char *line) {
    for (size_t length; *lines; lines += length + (lines[length] != '\0')) {
        length = strcspn(lines, "\n");
        if (length == strlen(line) && strncmp(lines, line, length) == 0) return true;
    }
    return false;
}

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

int natural_compare(const char *a, const char *b) {
    size_t at = 0, number = 0; /* where they differ, and where the digits just before that begin */
    for (; a[at] == b[at]; at++) {
        if (!a[at]) return 0;
        if (!is_digit(a[at])) number = at + 1;
    }
    const size_t a_digits = strspn(a + number, DIGITS), b_digits = strspn(b + number, DIGITS);
    const bool whole_numbers = a_digits && b_digits && a[number] != '0' && b[number] != '0';
    if (whole_numbers && a_digits != b_digits) return a_digits < b_digits ? -1 : 1;
    const bool after_zeros = at > number && strspn(a + number, "0") >= at - number;
    if (after_zeros && is_digit(a[at]) != is_digit(b[at])) return is_digit(a[at]) ? -1 : 1;
    return (unsigned char)a[at] - (unsigned char)b[at];
}
