/* Making, searching, splitting and ordering strings, where POSIX has no function for it. */
#ifndef RETECS_BASE_STRINGS_H
#define RETECS_BASE_STRINGS_H

#include <stdarg.h>

#include "base/base.h"
#include "base/spelling.h"

/* These format a new string, which the caller frees. They return NULL if memory runs out. */
char *string_format(const char *format, ...) PRINTF_LIKE(1, 2);
char *string_vformat(const char *format, va_list arguments) PRINTF_LIKE(1, 0);

bool contains_ignoring_case(const char *text, const char *part);
bool ends_with_ignoring_case(const char *text, const char *ending);
/* Returns the file name at the end of a path. */
const char *file_name_of(const char *path);
/* Returns the length of a path without its ending .csv, .gz or .csv.gz. */
size_t csv_stem_length(const char *path);
/* Finds the last `byte` among the first `size` bytes, and returns the length up to and including
 * it. Returns 0 if there is none. */
size_t length_through_last(const char *bytes, size_t size, char byte);
/* Cuts off and returns the text before the next separator. `*rest` moves past the separator, or
 * becomes NULL after the last part. Once it is NULL, so is the result. */
char *string_split(char **rest, char separator);

/* Tells whether `line` is one of `lines`, each of which ends in a line feed. */
bool has_line(const char *lines, const char *line);
/* Compares as strcmp does, but test9 comes before test10. Digits after a leading zero are a
 * fraction, as in GNU's strverscmp: 000, 00, 01, 010, 09, 0, 1, 9, 10. */
int natural_compare(const char *a, const char *b);

#endif
