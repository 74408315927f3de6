#include "pipeline/matching.h"

#include <stdlib.h>
#include <string.h>

#include "base/suggest.h"

#define AMBIGUOUS (UINT32_MAX - 1)

/* tests/test_a.py::Group::test_b becomes tests.test_a.Group.test_b, as in a report. The caller frees it. */
static char *fold(const char *name) {
    char *folded = malloc(strlen(name) + 1), *end = folded;
    if (!folded) return NULL;
    for (; *name && *name != '['; name++) { /* parameters in brackets stay as they are */
        if (strncmp(name, ".py::", 5) == 0) name += strlen(".py");
        if (!strchr("/\\:#. >", *name))
            *end++ = *name;
        else if (end > folded && end[-1] != '.')
            *end++ = '.';
    }
    memcpy(end, name, strlen(name) + 1);
    return folded;
}

typedef struct {
    name_table folded;
    uint32_t *test_of; /* for each folded name: its test, or AMBIGUOUS */
    uint32_t *first;   /* for each test: its next row to give out, or UNMATCHED */
    uint32_t *next;    /* for each row: the same test's row after it */
} index_of_plan;

static bool build_index(index_of_plan *index, const retecs_history *planned, const uint32_t *order) {
    memset(index->first, 0xFF, planned->tests * sizeof *index->first);
    for (size_t place = planned->rows; place-- > 0;) {
        index->next[order[place]] = index->first[planned->test[order[place]]];
        index->first[planned->test[order[place]]] = order[place];
    }
    for (uint32_t test = 0; test < planned->tests; test++) {
        char *name = fold(retecs_history_test_name(planned, test));
        const size_t known = index->folded.count;
        const uint32_t number = name ? names_add(&index->folded, name, strlen(name)) : NO_NAME;
        free(name);
        if (number == NO_NAME) return false;
        index->test_of[number] = number == known ? test : AMBIGUOUS;
    }
    return true;
}

/* The test whose folded name is this one, or with `by_ending` the longest end of it that follows a dot. */
static uint32_t loosely(const index_of_plan *index, const char *name, bool by_ending) {
    char *folded = fold(name);
    uint32_t number = NO_NAME;
    for (const char *rest = folded; rest && number == NO_NAME;) {
        number = names_find(&index->folded, rest, strlen(rest));
        rest += strcspn(rest, ".[");
        rest = by_ending && *rest == '.' ? rest + 1 : NULL;
    }
    free(folded);
    return number == NO_NAME ? NO_NAME : index->test_of[number];
}

static void give_row(index_of_plan *index, uint32_t test, uint32_t *row) {
    *row = index->first[test];
    if (*row != UNMATCHED) index->first[test] = index->next[*row];
}

bool match_results(const retecs_history *planned, const uint32_t *order, const retecs_history *results,
                   uint32_t *row_of, retecs_error *error) {
    uint32_t *memory = allocate(3 * planned->tests + planned->rows + results->rows, sizeof *memory, error);
    if (!memory) return false;
    uint32_t *const claims = memory + 2 * planned->tests, *const candidate = claims + planned->tests + planned->rows;
    index_of_plan index = {.test_of = memory, .first = memory + planned->tests, .next = claims + planned->tests};
    const bool ok = build_index(&index, planned, order) || FAIL_MEMORY(error);
    memset(row_of, 0xFF, results->rows * sizeof *row_of);
    for (int pass = 0; ok && pass < 3; pass++) {
        /* `claims` holds the one result name that asks for a test, plus one, or AMBIGUOUS. */
        memset(claims, 0, planned->tests * sizeof *claims);
        for (size_t i = 0; i < results->rows; i++) {
            const char *const name = retecs_history_test_name(results, results->test[i]);
            const uint32_t test = candidate[i] = row_of[i] != UNMATCHED ? NO_NAME
                                                 : pass                 ? loosely(&index, name, pass == 2)
                                                        : names_find(&planned->names, name, strlen(name));
            if (test < planned->tests)
                claims[test] = !claims[test] || claims[test] == results->test[i] + 1 ? results->test[i] + 1 : AMBIGUOUS;
        }
        for (size_t i = 0; i < results->rows; i++)
            if (candidate[i] < planned->tests && claims[candidate[i]] != AMBIGUOUS)
                give_row(&index, candidate[i], &row_of[i]);
    }
    names_free(&index.folded);
    free(memory);
    return ok;
}

const char *nearest_planned(const retecs_history *planned, const char *name) {
    const char *nearest = "";
    size_t least = SIZE_MAX;
    for (uint32_t test = 0; test < planned->tests; test++) {
        const size_t distance = name_distance(name, retecs_history_test_name(planned, test));
        if (distance >= least) continue;
        least = distance;
        nearest = retecs_history_test_name(planned, test);
    }
    return nearest;
}
