#include "io/junit/subtests.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    uint32_t name, sitting;
} parent_key;

typedef struct {
    junit_case *last; /* of its attempts */
    bool failed;      /* in any of them */
} parent_test;

/* The length of the name up to the end of the Go function in it; 0 if there is none. Elsewhere a
 * slash means nothing: "GET /cart" is no parent of "GET /cart/1". */
static size_t function_end(const junit_batch *batch, const junit_case *each) {
    static const char *const starts[] = {"Test", "Fuzz", "Benchmark", "Example"};
    const char *const name = names_get(&batch->names, each->name);
    const size_t owner =
        each->owner ? MIN(strlen(names_get(&batch->places, each->owner)) + 1, strlen(name)) : 0;
    const size_t end = owner + strcspn(name + owner, "/ ");
    for (size_t i = 0; name[end] != ' ' && i < COUNT_OF(starts); i++) {
        if (strncmp(name + owner, starts[i], strlen(starts[i])) == 0)
            return end;
    }
    return 0;
}

static void join_parent(junit_case *subtest, const parent_test *parent) {
    subtest->parent = parent->last->name;
    /* Go leaves parallel subtests out of their parent's time. */
    parent->last->duration = MAX(parent->last->duration, subtest->duration);
    if (subtest->result == VERDICT_FAILED && !parent->failed)
        parent->last->result = VERDICT_FAILED;
}

bool subtests_find(junit_batch *batch, size_t first, retecs_error *error) {
    parent_test *parents = allocate(batch->count - first, sizeof *parents, error);
    if (!parents)
        return false;
    name_table keys = {0};
    bool ok = true;
    for (size_t i = first; ok && i < batch->count; i++) {
        junit_case *const each = &batch->cases[i];
        const size_t end = function_end(batch, each);
        if (!end || names_get(&batch->names, each->name)[end])
            continue;
        const parent_key key = {each->name, each->sitting};
        const uint32_t number = names_add(&keys, (const char *)&key, sizeof key);
        ok = number != NO_NAME || FAIL_MEMORY(error);
        if (ok) {
            parents[number] =
                (parent_test){each, parents[number].failed || each->result == VERDICT_FAILED};
        }
    }
    for (size_t i = first; ok && keys.count && i < batch->count; i++) {
        junit_case *const each = &batch->cases[i];
        const char *const name = names_get(&batch->names, each->name);
        const size_t end = function_end(batch, each);
        if (!end || !name[end])
            continue;
        const parent_key key = {names_find(&batch->names, name, end), each->sitting};
        const uint32_t number = names_find(&keys, (const char *)&key, sizeof key);
        if (number != NO_NAME && parents[number].last)
            join_parent(each, &parents[number]);
    }
    names_free(&keys);
    free(parents);
    return ok;
}
