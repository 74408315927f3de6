/* Help for mistyped names. */
#ifndef RETECS_BASE_SUGGEST_H
#define RETECS_BASE_SUGGEST_H

#include "base/base.h"

/* A table's names by index; NULL past the last. */
typedef const char *(*name_list)(size_t index);

/* Edit distance, ignoring case. Of long names only the ends count. */
size_t name_distance(const char *a, const char *b);
/* The nearest name, or NULL if the list is empty. */
const char *name_nearest(const char *name, name_list names);
/* Finds a name's index; the error for an unknown one suggests the nearest and lists them all. */
bool name_find(const char *what, const char *name, name_list names, size_t *index, retecs_error *error);
/* The same, in an array that ends with NULL. */
bool name_find_in(const char *what, const char *name, const char *const *names, size_t *index, retecs_error *error);

/* Defines a name_list over a table; `member` is `.name`, or nothing for a table of strings. */
// NOLINTBEGIN(bugprone-macro-parentheses)
#define DEFINE_NAME_LIST(function, table, member)                                                                      \
    const char *function(size_t index) {                                                                               \
        return index < COUNT_OF(table) ? (table)[index] member : NULL;                                                 \
    }

// NOLINTEND(bugprone-macro-parentheses)

#endif
