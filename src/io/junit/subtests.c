#include "io/junit/subtests.h"

#include <stdlib.h>
#include <string.h>

/* A subtest's parent is in the same <testsuite>. */
typedef struct {
    uint32_t name, suite_serial;
} parent_key;

typedef struct {
    junit_case *last_attempt;
    bool failed; /* in any attempt */
} parent_test;

/* The cases of a report that are whole Go functions, and so may have subtests. */
typedef struct {
    name_table keys;    /* each is the bytes of a parent_key */
    parent_test *tests; /* by number in `keys` */
} parent_index;

/* Returns the length of a case's name before its own part: that of its owner and the dot. */
static size_t owner_length(const junit_batch *batch, const junit_case *test_case) {
    if (!test_case->owner)
        return 0;
    const size_t with_dot = names_length(&batch->places, test_case->owner) + 1;
    const size_t whole = names_length(&batch->names, test_case->name);
    return MIN(with_dot, whole);
}

/* Returns the length of a case's name up to the end of the Go function in it, or 0 if there is
 * none. In other names a slash means nothing: "GET /cart" is not the parent of "GET /cart/1". */
static size_t function_end(const junit_batch *batch, const junit_case *test_case) {
    static const char *const prefixes[] = {"Test", "Fuzz", "Benchmark", "Example"};
    const char *const name = names_get(&batch->names, test_case->name);
    const size_t start = owner_length(batch, test_case);
    const size_t end = start + strcspn(name + start, "/ ");
    if (name[end] == ' ')
        return 0;

    for (size_t i = 0; i < COUNT_OF(prefixes); i++) {
        if (strncmp(name + start, prefixes[i], strlen(prefixes[i])) == 0)
            return end;
    }
    return 0;
}

static bool index_parents(junit_batch *batch, size_t first, parent_index *parents,
                          retecs_error *error) {
    for (size_t i = first; i < batch->count; i++) {
        junit_case *const test_case = &batch->cases[i];
        const size_t end = function_end(batch, test_case);
        const bool is_whole_function = end && end == names_length(&batch->names, test_case->name);
        if (!is_whole_function)
            continue;

        const parent_key key = {.name = test_case->name, .suite_serial = test_case->suite_serial};
        const uint32_t number = names_add(&parents->keys, (const char *)&key, sizeof key);
        if (number == NO_NAME)
            return FAIL_MEMORY(error);
        parents->tests[number].last_attempt = test_case;
        if (test_case->result == VERDICT_FAILED)
            parents->tests[number].failed = true;
    }
    return true;
}

/* Returns NULL if the case is not a subtest, or if its parent was not reported. */
static const parent_test *find_parent(const junit_batch *batch, const parent_index *parents,
                                      const junit_case *test_case) {
    const char *const name = names_get(&batch->names, test_case->name);
    const size_t end = function_end(batch, test_case);
    if (!end || name[end] != '/')
        return NULL;

    const parent_key key = {.name = names_find(&batch->names, name, end),
                            .suite_serial = test_case->suite_serial};
    const uint32_t number = names_find(&parents->keys, (const char *)&key, sizeof key);
    return number == NO_NAME ? NULL : &parents->tests[number];
}

static void join_parent(junit_case *subtest, const parent_test *parent) {
    junit_case *const attempt = parent->last_attempt;
    subtest->parent = attempt->name;
    /* Go leaves parallel subtests out of their parent's time. */
    attempt->duration = MAX(attempt->duration, subtest->duration);
    if (subtest->result == VERDICT_FAILED && !parent->failed)
        attempt->result = VERDICT_FAILED;
}

static void join_subtests(junit_batch *batch, size_t first, const parent_index *parents) {
    if (!parents->keys.count)
        return;
    for (size_t i = first; i < batch->count; i++) {
        const parent_test *const parent = find_parent(batch, parents, &batch->cases[i]);
        if (parent && parent->last_attempt)
            join_parent(&batch->cases[i], parent);
    }
}

bool subtests_find(junit_batch *batch, size_t first, retecs_error *error) {
    parent_index parents = {.tests = allocate(batch->count - first, sizeof *parents.tests, error)};
    if (!parents.tests)
        return false;

    const bool ok = index_parents(batch, first, &parents, error);
    if (ok)
        join_subtests(batch, first, &parents);
    names_free(&parents.keys);
    free(parents.tests);
    return ok;
}
