#include "base/strings.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* ---- Making, searching, splitting and ordering strings, where POSIX has no function for it. */

#define DIGITS "0123456789"

char *string_vformat(const char *format, va_list arguments) {
    char start[256];
    va_list again;
    va_copy(again, arguments);
    const int length = vsnprintf(start, sizeof start, format, again);
    va_end(again);
    if (length < 0)
        return NULL;
    const size_t size = (size_t)length + 1;
    char *text = malloc(size);
    if (!text)
        return NULL;
    if (size <= sizeof start)
        return memcpy(text, start, size);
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
    for (; strncasecmp(text, part, length) != 0; text++) {
        if (!*text)
            return false;
    }
    return true;
}

bool ends_with_ignoring_case(const char *text, const char *ending) {
    const size_t length = strlen(text);
    const size_t wanted = strlen(ending);
    return length >= wanted && strcasecmp(text + length - wanted, ending) == 0;
}

const char *last_part(const char *path) {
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
    char *const end = part ? strchr(part, separator) : NULL;
    if (end)
        *end = '\0';
    *rest = end ? end + 1 : NULL;
    return part;
}

bool has_line(const char *lines, const char *line) {
    for (size_t length; *lines; lines += length + (lines[length] != '\0')) {
        length = strcspn(lines, "\n");
        if (length == strlen(line) && strncmp(lines, line, length) == 0)
            return true;
    }
    return false;
}

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

int natural_compare(const char *a, const char *b) {
    size_t at = 0;
    size_t number = 0; /* where they differ, and where the digits just before that begin */
    for (; a[at] == b[at]; at++) {
        if (!a[at])
            return 0;
        if (!is_digit(a[at]))
            number = at + 1;
    }
    const size_t a_digits = strspn(a + number, DIGITS);
    const size_t b_digits = strspn(b + number, DIGITS);
    const bool whole_numbers = a_digits && b_digits && a[number] != '0' && b[number] != '0';
    if (whole_numbers && a_digits != b_digits)
        return a_digits < b_digits ? -1 : 1;
    const bool after_zeros = at > number && strspn(a + number, "0") >= at - number;
    if (after_zeros && is_digit(a[at]) != is_digit(b[at]))
        return is_digit(a[at]) ? -1 : 1;
    return (unsigned char)a[at] - (unsigned char)b[at];
}

/* ---- Help for mistyped names. */

enum { COMPARED = 120 };

static const char *ending(const char *name) {
    const size_t length = strlen(name);
    return length > COMPARED ? name + length - COMPARED : name;
}

size_t name_distance(const char *a, const char *b) {
    a = ending(a);
    b = ending(b);
    const size_t length = strlen(b);
    size_t row[COMPARED + 1] = {0};
    for (size_t j = 0; j <= length; j++)
        row[j] = j;
    for (; *a; a++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            const size_t replaced =
                diagonal + (tolower((unsigned char)*a) != tolower((unsigned char)b[j - 1]));
            diagonal = row[j];
            row[j] = MIN(replaced, MIN(row[j], row[j - 1]) + 1);
        }
    }
    return row[length];
}

bool names_are_near(const char *typed, const char *known) {
    return name_distance(typed, known) <=
           MAX(strlen(typed), strlen(known)) / 3 + (strlen(typed) > 3);
}

suggestion name_suggestion(const char *typed, const char *known) {
    suggestion hint = {""};
    if (names_are_near(typed, known))
        text_append(hint.text, sizeof hint.text, "; did you mean %.60s?", known);
    return hint;
}

/* Either kind of list. */
typedef struct {
    name_list function;
    const char *const *array;
} candidates;

static const char *candidate_at(candidates names, size_t index) {
    if (names.array)
        return names.array[index];
    return names.function ? names.function(index) : NULL;
}

static const char *nearest_of(const char *name, candidates names) {
    const char *nearest = NULL;
    const char *each;
    for (size_t i = 0; (each = candidate_at(names, i)); i++) {
        if (!nearest || name_distance(name, each) < name_distance(name, nearest))
            nearest = each;
    }
    return nearest;
}

static bool find_among(const char *what, const char *name, candidates names, size_t *index,
                       retecs_error *error) {
    const char *each;
    for (*index = 0; (each = candidate_at(names, *index)); ++*index) {
        if (strcmp(name, each) == 0)
            return true;
    }
    char hint[64] = "";
    char valid[1024] = "";
    const char *nearest = nearest_of(name, names);
    if (nearest && name_distance(name, nearest) <= 2)
        text_append(hint, sizeof hint, " (did you mean %s?)", nearest);
    for (size_t i = 0; (each = candidate_at(names, i)); i++)
        text_append(valid, sizeof valid, "%s%s", i ? ", " : "", each);
    return FAIL_USAGE(error, "unknown %s '%.80s'%s; valid: %s", what, name, hint, valid);
}

const char *name_nearest(const char *name, name_list names) {
    return nearest_of(name, (candidates){.function = names});
}

bool name_find(const char *what, const char *name, name_list names, size_t *index,
               retecs_error *error) {
    return find_among(what, name, (candidates){.function = names}, index, error);
}

bool name_find_in(const char *what, const char *name, const char *const *names, size_t *index,
                  retecs_error *error) {
    return find_among(what, name, (candidates){.array = names}, index, error);
}
