#include "base/spelling.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST_COMPARED = 120, MOST_EDITS_FOR_HINT = 2 };

static const char *compared_end(const char *name) {
    const size_t length = strlen(name);
    return length > LONGEST_COMPARED ? name + length - LONGEST_COMPARED : name;
}

static bool same_letter(char a, char b) {
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* This is Levenshtein's table, with one row in memory. row[j] is the distance from the part of `a`
 * that has been read to the first j bytes of `b`. */
size_t name_distance(const char *a, const char *b) {
    a = compared_end(a);
    b = compared_end(b);
    const size_t length = strlen(b);
    size_t row[LONGEST_COMPARED + 1] = {0};
    for (size_t j = 0; j <= length; j++)
        row[j] = j;

    for (; *a; a++) {
        size_t diagonal = row[0];
        row[0]++;
        for (size_t j = 1; j <= length; j++) {
            const size_t by_replacing = same_letter(*a, b[j - 1]) ? diagonal : diagonal + 1;
            const size_t by_adding_or_dropping = MIN(row[j], row[j - 1]) + 1;
            diagonal = row[j];
            row[j] = MIN(by_replacing, by_adding_or_dropping);
        }
    }
    return row[length];
}

/* A third of the longer name may differ, and one byte more unless the typed name is very short. */
bool names_are_near(const char *typed, const char *known) {
    const size_t typed_length = strlen(typed);
    const size_t known_length = strlen(known);
    size_t most_edits = MAX(typed_length, known_length) / 3;
    if (typed_length > 3)
        most_edits++;
    return name_distance(typed, known) <= most_edits;
}

suggestion name_suggestion(const char *typed, const char *known) {
    suggestion hint = {""};
    if (names_are_near(typed, known))
        text_append(hint.text, sizeof hint.text, "; did you mean %.60s?", known);
    return hint;
}

/* A list of names, given either as a function or as an array that ends with NULL. */
typedef struct {
    name_list function;
    const char *const *array;
} candidates;

static const char *candidate_at(candidates names, size_t index) {
    if (names.array)
        return names.array[index];
    return names.function ? names.function(index) : NULL;
}

static const char *nearest_candidate(const char *name, candidates names) {
    const char *nearest = NULL;
    for (size_t i = 0;; i++) {
        const char *const candidate = candidate_at(names, i);
        if (!candidate)
            return nearest;
        if (!nearest || name_distance(name, candidate) < name_distance(name, nearest))
            nearest = candidate;
    }
}

static bool fail_unknown(const char *what, const char *name, candidates names,
                         retecs_error *error) {
    char hint[64] = "";
    const char *const nearest = nearest_candidate(name, names);
    if (nearest && name_distance(name, nearest) <= MOST_EDITS_FOR_HINT)
        text_append(hint, sizeof hint, " (did you mean %s?)", nearest);

    char valid[1024] = "";
    for (size_t i = 0; candidate_at(names, i); i++) {
        const char *const separator = i ? ", " : "";
        text_append(valid, sizeof valid, "%s%s", separator, candidate_at(names, i));
    }
    return FAIL_USAGE(error, "unknown %s '%.80s'%s; valid: %s", what, name, hint, valid);
}

static bool find_among(const char *what, const char *name, candidates names, size_t *index,
                       retecs_error *error) {
    for (*index = 0;; (*index)++) {
        const char *const candidate = candidate_at(names, *index);
        if (!candidate)
            return fail_unknown(what, name, names, error);
        if (strcmp(name, candidate) == 0)
            return true;
    }
}

const char *name_nearest(const char *name, name_list names) {
    return nearest_candidate(name, (candidates){.function = names});
}

bool name_find(const char *what, const char *name, name_list names, size_t *index,
               retecs_error *error) {
    return find_among(what, name, (candidates){.function = names}, index, error);
}

bool name_find_in(const char *what, const char *name, const char *const *names, size_t *index,
                  retecs_error *error) {
    return find_among(what, name, (candidates){.array = names}, index, error);
}
