#include "base/strings.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/bytes.h"

/* Most strings fit in a small buffer, and so are formatted only once. */
char *string_vformat(const char *format, va_list arguments) {
    char buffer[256];
    va_list copy;
    va_copy(copy, arguments);
    const int length = vsnprintf(buffer, sizeof buffer, format, copy);
    va_end(copy);
    if (length < 0)
        return NULL;

    const size_t size = (size_t)length + 1;
    char *const text = malloc(size);
    if (!text)
        return NULL;
    if (size <= sizeof buffer) {
        memcpy(text, buffer, size);
    } else {
        vsnprintf(text, size, format, arguments);
    }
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
    for (; strncasecmp(text, part, length) != 0; text++) {
        if (!*text)
            return false;
    }
    return true;
}

bool ends_with_ignoring_case(const char *text, const char *ending) {
    const size_t length = strlen(text);
    const size_t ending_length = strlen(ending);
    return length >= ending_length && strcasecmp(text + length - ending_length, ending) == 0;
}

const char *file_name_of(const char *path) {
    const char *const slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

size_t csv_stem_length(const char *path) {
    static const char *const endings[] = {".csv.gz", ".csv", ".gz"};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        if (ends_with_ignoring_case(path, endings[i]))
            return strlen(path) - strlen(endings[i]);
    }
    return strlen(path);
}

size_t length_through_last(const char *bytes, size_t size, char byte) {
    while (size > 0 && bytes[size - 1] != byte)
        size--;
    return size;
}

char *string_split(char **rest, char separator) {
    char *const part = *rest;
    if (!part)
        return NULL;

    char *const end = strchr(part, separator);
    if (end) {
        *end = '\0';
        *rest = end + 1;
    } else {
        *rest = NULL;
    }
    return part;
}

bool has_line(const char *lines, const char *line) {
    while (*lines) {
        const size_t length = strcspn(lines, "\n");
        if (length == strlen(line) && strncmp(lines, line, length) == 0)
            return true;
        lines += length;
        if (*lines == '\n')
            lines++;
    }
    return false;
}

int natural_compare(const char *a, const char *b) {
    size_t difference = 0; /* where the strings first differ */
    size_t number = 0;     /* where the digits just before that begin */
    for (; a[difference] == b[difference]; difference++) {
        if (!a[difference])
            return 0;
        if (!is_digit(a[difference]))
            number = difference + 1;
    }

    /* Of two whole numbers, the one with fewer digits comes first. */
    const size_t a_digits = strspn(a + number, DECIMAL_DIGITS);
    const size_t b_digits = strspn(b + number, DECIMAL_DIGITS);
    const bool whole_numbers = a_digits && b_digits && a[number] != '0' && b[number] != '0';
    if (whole_numbers && a_digits != b_digits)
        return a_digits < b_digits ? -1 : 1;

    /* After nothing but zeros, the number that goes on is a fraction, and comes first. */
    const size_t shared_digits = difference - number;
    const bool after_zeros = shared_digits > 0 && strspn(a + number, "0") >= shared_digits;
    if (after_zeros && is_digit(a[difference]) != is_digit(b[difference]))
        return is_digit(a[difference]) ? -1 : 1;

    return (unsigned char)a[difference] - (unsigned char)b[difference];
}
