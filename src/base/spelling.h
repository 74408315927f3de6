/* Looking a name up in a list, and suggesting what a mistyped one may have meant. */
#ifndef RETECS_BASE_SPELLING_H
#define RETECS_BASE_SPELLING_H

#include "base/base.h"

/* Returns the name at an index of some table, or NULL past the last. */
typedef const char *(*name_list)(size_t index);

/* Defines a name_list over a table. `member` is `.name`, or nothing for a table of strings. */
// NOLINTBEGIN(bugprone-macro-parentheses)
#define DEFINE_NAME_LIST(function, table, member)                                                  \
    const char *function(size_t index) {                                                           \
        return index < COUNT_OF(table) ? (table)[index] member : NULL;                             \
    }

// NOLINTEND(bugprone-macro-parentheses)

/* Returns the edit distance, ignoring case. Of long names, only the ends are compared. */
size_t name_distance(const char *a, const char *b);
/* Returns the name in the list that is nearest to this one, or NULL if the list is empty. */
const char *name_nearest(const char *name, name_list names);
/* Tells whether `typed` could be a slip for `known`. */
bool names_are_near(const char *typed, const char *known);

typedef struct {
    char text[80];
} suggestion;

/* Returns "; did you mean ...?" if the names are near, and an empty text if they are not. */
suggestion name_suggestion(const char *typed, const char *known);
/* Finds a name's index in a list. The error for an unknown name calls it a `what`, suggests the
 * nearest, and lists them all. */
bool name_find(const char *what, const char *name, name_list names, size_t *index,
               retecs_error *error);
/* Does what name_find does, in an array that ends with NULL. */
bool name_find_in(const char *what, const char *name, const char *const *names, size_t *index,
                  retecs_error *error);

#endif
