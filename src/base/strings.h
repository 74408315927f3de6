/* Making, searching and ordering strings, and help for mistyped names. */
#ifndef RETECS_BASE_STRINGS_H
#define RETECS_BASE_STRINGS_H

#include <stdarg.h>

#include "base/base.h"

/* For the caller to free; NULL if out of memory. */
char *string_format(const char *format, ...) PRINTF_LIKE(1, 2);
char *string_vformat(const char *format, va_list arguments) PRINTF_LIKE(1, 0);

bool contains_ignoring_case(const char *text, const char *part);
bool ends_with_ignoring_case(const char *text, const char *ending);
/* A path's file name. */
const char *last_part(const char *path);
/* The length of a path without .csv, .gz or both. */
size_t csv_stem_length(const char *path);
/* The length of the first `size` bytes up to and including the last `byte` among them; 0 if there
 * is none. */
size_t length_through_last(const char *bytes, size_t size, char byte);
/* Cuts off and returns the text before the next separator. `*rest` moves past it, or to NULL after
 * the last part. */
char *string_split(char **rest, char separator);

/* Whether `lines`, each of which ends in a line feed, has this one. */
bool has_line(const char *lines, const char *line);
/* Like strcmp, but test9 comes before test10. Digits after a leading zero are a fraction, as in
 * GNU's strverscmp: 000, 00, 01, 010, 09, 0, 1, 9, 10. */
int natural_compare(const char *a, const char *b);

/* A table's names by index; NULL past the last. */
typedef const char *(*name_list)(size_t index);

/* Edit distance, ignoring case. Of long names only the ends count. */
size_t name_distance(const char *a, const char *b);
/* The nearest name, or NULL if the list is empty. */
const char *name_nearest(const char *name, name_list names);
/* Whether one could be a slip for the other. */
bool names_are_near(const char *typed, const char *known);

typedef struct {
    char text[80];
} suggestion;

/* "; did you mean ...?" if they are near, and else nothing. */
suggestion name_suggestion(const char *typed, const char *known);
/* Finds a name's index; the error for an unknown one suggests the nearest and lists them all. */
bool name_find(const char *what, const char *name, name_list names, size_t *index,
               retecs_error *error);
/* The same, in an array that ends with NULL. */
bool name_find_in(const char *what, const char *name, const char *const *names, size_t *index,
                  retecs_error *error);

/* Defines a name_list over a table; `member` is `.name`, or nothing for a table of strings. */
// NOLINTBEGIN(bugprone-macro-parentheses)
#define DEFINE_NAME_LIST(function, table, member)                                                  \
    const char *function(size_t index) {                                                           \
        return index < COUNT_OF(table) ? (table)[index] member : NULL;                             \
    }

// NOLINTEND(bugprone-macro-parentheses)

#endif
