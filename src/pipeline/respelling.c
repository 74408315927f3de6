#include "pipeline/respelling.h"

#include <stdlib.h>
#include <string.h>

#include "pipeline/spellings.h"

/* The old names that a new one may have had. It takes over from one only if there is no other as likely. */
typedef struct {
    size_t count;
    bool by_spelling; /* which beats an ending */
    uint32_t old;
} claims;

static uint32_t find_new_name(test_index *newcomers, const char *old, bool *by_spelling) {
    const result_name name = {old, "", "", ""};
    uint32_t test = test_spelled_like(newcomers, &name);
    *by_spelling = test != NO_NAME;
    if (test == NO_NAME) test = test_ending(newcomers, &name);
    return test == NO_NAME && strchr(old, '@') ? test_named_within(newcomers, &name) : test;
}

static void add_claim(claims *so_far, uint32_t old, bool by_spelling) {
    if (so_far->by_spelling <= by_spelling)
        *so_far = (claims){so_far->by_spelling == by_spelling ? so_far->count + 1 : 1, by_spelling, old};
}

static bool rename_absent(cJSON **absent, size_t count, const retecs_history *listed, const bool *known) {
    claims *claimed = allocate(listed->tests, sizeof *claimed, NULL);
    test_index newcomers = {.names = &listed->names};
    bool ok = claimed != NULL, by_spelling;
    for (uint32_t test = 0; ok && count && test < listed->tests; test++)
        ok = known[test] || test_index_add(&newcomers, test);
    for (uint32_t old = 0; ok && newcomers.exact.keys.count && old < count; old++) {
        const uint32_t test = find_new_name(&newcomers, absent[old]->valuestring, &by_spelling);
        if (test != NO_NAME) add_claim(&claimed[test], old, by_spelling);
    }
    for (uint32_t test = 0; ok && test < listed->tests; test++)
        if (claimed[test].count == 1)
            ok = cJSON_SetValuestring(absent[claimed[test].old], retecs_history_test_name(listed, test)) != NULL;
    test_index_free(&newcomers);
    free(claimed);
    return ok && !newcomers.out_of_memory;
}

bool adopt_spellings(cJSON *agent, const retecs_history *listed, retecs_error *error) {
    cJSON *const names = cJSON_GetObjectItemCaseSensitive(agent, "tests"), *name;
    cJSON **absent = allocate((size_t)cJSON_GetArraySize(names), sizeof(cJSON *), error);
    bool *known = absent ? allocate(listed->names.count, sizeof *known, error) : NULL;
    size_t count = 0;
    for (name = known && names ? names->child : NULL; name; name = name->next) {
        if (!cJSON_IsString(name)) continue;
        const uint32_t test = names_find(&listed->names, name->valuestring, strlen(name->valuestring));
        if (test == NO_NAME)
            absent[count++] = name;
        else
            known[test] = true;
    }
    const bool ok = known && (rename_absent(absent, count, listed, known) || FAIL_MEMORY(error));
    free(absent);
    free(known);
    return ok;
}

typedef struct {
    size_t first, last; /* cycles, from 1 */
    claims claimed;
    uint32_t becomes;
} logged_test;

/* Tests are numbered as they first appear, so going backwards the index holds just the later ones. */
static bool find_successors(const retecs_history *log, logged_test *tests, bool *any) {
    test_index later = {.names = &log->names};
    bool ok = true, by_spelling;
    for (uint32_t old = (uint32_t)log->tests; ok && old-- > 0;) {
        const uint32_t test = tests[old].last < log->cycles
                                  ? find_new_name(&later, retecs_history_test_name(log, old), &by_spelling)
                                  : NO_NAME;
        if (test != NO_NAME && tests[old].last < tests[test].first) add_claim(&tests[test].claimed, old, by_spelling);
        tests[old].becomes = old;
        ok = tests[old].first == 1 || test_index_add(&later, old);
    }
    for (uint32_t test = (uint32_t)log->tests; ok && test-- > 0;) {
        if (tests[test].claimed.count != 1) continue;
        tests[tests[test].claimed.old].becomes = tests[test].becomes;
        *any = true;
    }
    test_index_free(&later);
    return ok && !later.out_of_memory;
}

static bool renumber(retecs_history *log, logged_test *tests) {
    name_table names = {0};
    for (uint32_t test = 0; test < log->tests; test++) {
        const char *const name = retecs_history_test_name(log, tests[test].becomes);
        tests[test].becomes = names_add(&names, name, strlen(name));
        if (tests[test].becomes != NO_NAME) continue;
        names_free(&names);
        return false;
    }
    for (size_t row = 0; row < log->rows; row++) log->test[row] = tests[log->test[row]].becomes;
    names_free(&log->names);
    log->names = names;
    log->tests = names.count;
    return true;
}

bool join_spellings(retecs_history *log, retecs_error *error) {
    logged_test *tests = allocate(log->tests, sizeof *tests, error);
    if (!tests) return false;
    for (size_t cycle = 1; cycle <= log->cycles; cycle++) {
        for (size_t row = log->start[cycle - 1]; row < log->start[cycle]; row++) {
            logged_test *const test = &tests[log->test[row]];
            if (!test->first) test->first = cycle;
            test->last = cycle;
        }
    }
    bool any = false;
    const bool ok = (find_successors(log, tests, &any) && (!any || renumber(log, tests))) || FAIL_MEMORY(error);
    free(tests);
    return ok;
}
