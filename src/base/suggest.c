#include "base/suggest.h"

#include <ctype.h>
#include <string.h>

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
    for (size_t j = 0; j <= length; j++) row[j] = j;
    for (; *a; a++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            const size_t replaced = diagonal + (tolower((unsigned char)*a) != tolower((unsigned char)b[j - 1]));
            diagonal = row[j];
            row[j] = MIN(replaced, MIN(row[j], row[j - 1]) + 1);
        }
    }
    return row[length];
}

const char *name_nearest(const char *name, name_list names) {
    const char *nearest = NULL;
    for (size_t i = 0; names(i); i++)
        if (!nearest || name_distance(name, names(i)) < name_distance(name, nearest)) nearest = names(i);
    return nearest;
}

bool name_find(const char *what, const char *name, name_list names, size_t *index, retecs_error *error) {
    for (*index = 0; names(*index); ++*index)
        if (strcmp(name, names(*index)) == 0) return true;
    char hint[64] = "", valid[1024] = "";
    const char *nearest = name_nearest(name, names);
    if (nearest && name_distance(name, nearest) <= 2) text_append(hint, sizeof hint, " (did you mean %s?)", nearest);
    for (size_t i = 0; names(i); i++) text_append(valid, sizeof valid, "%s%s", i ? ", " : "", names(i));
    return FAIL_USAGE(error, "unknown %s '%.80s'%s; valid: %s", what, name, hint, valid);
}
