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

/* Either kind of list. */
typedef struct {
    name_list function;
    const char *const *array;
} candidates;

static const char *candidate_at(candidates names, size_t index) {
    if (names.array) return names.array[index];
    return names.function ? names.function(index) : NULL;
}

static const char *nearest_of(const char *name, candidates names) {
    const char *nearest = NULL, *each;
    for (size_t i = 0; (each = candidate_at(names, i)); i++)
        if (!nearest || name_distance(name, each) < name_distance(name, nearest)) nearest = each;
    return nearest;
}

static bool find_among(const char *what, const char *name, candidates names, size_t *index, retecs_error *error) {
    const char *each;
    for (*index = 0; (each = candidate_at(names, *index)); ++*index)
        if (strcmp(name, each) == 0) return true;
    char hint[64] = "", valid[1024] = "";
    const char *nearest = nearest_of(name, names);
    if (nearest && name_distance(name, nearest) <= 2) text_append(hint, sizeof hint, " (did you mean %s?)", nearest);
    for (size_t i = 0; (each = candidate_at(names, i)); i++)
        text_append(valid, sizeof valid, "%s%s", i ? ", " : "", each);
    return FAIL_USAGE(error, "unknown %s '%.80s'%s; valid: %s", what, name, hint, valid);
}

const char *name_nearest(const char *name, name_list names) {
    return nearest_of(name, (candidates){.function = names});
}

bool name_find(const char *what, const char *name, name_list names, size_t *index, retecs_error *error) {
    return find_among(what, name, (candidates){.function = names}, index, error);
}

bool name_find_in(const char *what, const char *name, const char *const *names, size_t *index, retecs_error *error) {
    return find_among(what, name, (candidates){.array = names}, index, error);
}
