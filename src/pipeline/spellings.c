#include "pipeline/spellings.h"

#include <stdlib.h>
#include <string.h>

#include "pipeline/test_index.h"

/* The test that an old name may have become. */
typedef struct {
    uint32_t test;    /* NO_NAME if there is none */
    bool by_spelling; /* the names differ only in spelling, which beats a match of their endings */
} successor;

/* The likeliest old names of a new one. It takes over the past of an old name only if no other is
 * as likely. */
typedef struct {
    size_t count;
    bool by_spelling;
    uint32_t old; /* the latest of them */
} claims;

static successor find_successor(test_index *newcomers, const char *old_name) {
    const result_name name = result_named(old_name);
    uint32_t test = test_spelled_like(newcomers, &name);
    if (test != NO_NAME)
        return (successor){.test = test, .by_spelling = true};

    test = test_ending(newcomers, &name);
    if (test == NO_NAME && strchr(old_name, '@'))
        test = test_named_within(newcomers, &name);
    return (successor){.test = test, .by_spelling = false};
}

static void add_claim(claims *so_far, uint32_t old, bool by_spelling) {
    const bool is_weaker = so_far->by_spelling && !by_spelling;
    if (is_weaker)
        return;
    const bool is_stronger = by_spelling && !so_far->by_spelling;
    so_far->count = is_stronger ? 1 : so_far->count + 1;
    so_far->by_spelling = by_spelling;
    so_far->old = old;
}

/* The work of adopt_spellings. */
typedef struct {
    const retecs_history *listed;
    cJSON **absent; /* the agent's names that the list lacks */
    size_t absent_count;
    bool *is_known;       /* by listed test: the agent has its name */
    test_index newcomers; /* the listed tests that are not known */
    claims *claimed;      /* by listed test; the old names are places in `absent` */
} adoption;

static void find_absent_names(adoption *self, cJSON *agent_names) {
    cJSON *name;
    cJSON_ArrayForEach(name, agent_names) {
        if (!cJSON_IsString(name))
            continue;
        const char *const text = name->valuestring;
        const uint32_t test = names_find(&self->listed->names, text, strlen(text));
        if (test == NO_NAME) {
            self->absent[self->absent_count++] = name;
        } else {
            self->is_known[test] = true;
        }
    }
}

static bool index_newcomers(adoption *self) {
    for (uint32_t test = 0; test < self->listed->tests; test++) {
        if (!self->is_known[test] && !test_index_add(&self->newcomers, test))
            return false;
    }
    return true;
}

/* It returns false if memory runs out. */
static bool rename_absent(adoption *self) {
    if (!self->absent_count)
        return true;
    if (!index_newcomers(self))
        return false;
    if (!self->newcomers.exact.keys.count)
        return true;

    for (uint32_t old = 0; old < self->absent_count; old++) {
        const successor found = find_successor(&self->newcomers, self->absent[old]->valuestring);
        if (found.test != NO_NAME)
            add_claim(&self->claimed[found.test], old, found.by_spelling);
    }
    for (uint32_t test = 0; test < self->listed->tests; test++) {
        if (self->claimed[test].count != 1)
            continue;
        cJSON *const old_name = self->absent[self->claimed[test].old];
        if (!cJSON_SetValuestring(old_name, retecs_history_test_name(self->listed, test)))
            return false;
    }
    return !self->newcomers.out_of_memory;
}

bool adopt_spellings(cJSON *agent, const retecs_history *listed, retecs_error *error) {
    cJSON *const agent_names = cJSON_GetObjectItemCaseSensitive(agent, "tests");
    adoption self = {
        .listed = listed,
        .absent = allocate((size_t)cJSON_GetArraySize(agent_names), sizeof(cJSON *), NULL),
        .is_known = allocate(listed->names.count, sizeof(bool), NULL),
        .newcomers = {.names = &listed->names},
        .claimed = allocate(listed->tests, sizeof(claims), NULL),
    };
    bool renamed = false;
    if (self.absent && self.is_known && self.claimed) {
        find_absent_names(&self, agent_names);
        renamed = rename_absent(&self);
    }

    free(self.absent);
    free(self.is_known);
    test_index_free(&self.newcomers);
    free(self.claimed);
    if (!renamed)
        return FAIL_MEMORY(error);
    return true;
}

/* What join_spellings knows of each test of the log. */
typedef struct {
    size_t first_cycle, last_cycle; /* from 1 */
    claims claimed;
    uint32_t becomes; /* the test whose name it gets, and after renumbering its new number */
} logged_test;

static void find_lifetimes(const retecs_history *log, logged_test *tests) {
    for (size_t cycle = 1; cycle <= log->cycles; cycle++) {
        for (size_t row = log->start[cycle - 1]; row < log->start[cycle]; row++) {
            logged_test *const test = &tests[log->test[row]];
            if (!test->first_cycle)
                test->first_cycle = cycle;
            test->last_cycle = cycle;
        }
    }
}

/* A test that has vanished may have become one that appeared only afterwards. */
static void claim_successor(const retecs_history *log, logged_test *tests, test_index *later,
                            uint32_t old) {
    const bool has_vanished = tests[old].last_cycle < log->cycles;
    if (!has_vanished)
        return;
    const successor found = find_successor(later, retecs_history_test_name(log, old));
    if (found.test != NO_NAME && tests[old].last_cycle < tests[found.test].first_cycle)
        add_claim(&tests[found.test].claimed, old, found.by_spelling);
}

/* Tests are numbered as they first appear, so going backwards the index holds just the later ones.
 * It returns false if memory runs out. */
static bool gather_claims(const retecs_history *log, logged_test *tests, test_index *later) {
    for (size_t left = log->tests; left > 0; left--) {
        const uint32_t test = (uint32_t)left - 1;
        claim_successor(log, tests, later, test);

        /* A test of the first cycle cannot have had another name. */
        if (tests[test].first_cycle != 1 && !test_index_add(later, test))
            return false;
    }
    return !later->out_of_memory;
}

/* Decides what each test becomes, and tells whether any is renamed. Going backwards, a test that
 * was renamed twice gets its last name. */
static bool settle_claims(logged_test *tests, size_t count) {
    for (uint32_t test = 0; test < count; test++)
        tests[test].becomes = test;

    bool any_renamed = false;
    for (size_t left = count; left > 0; left--) {
        const logged_test *const test = &tests[left - 1];
        if (test->claimed.count != 1)
            continue;
        tests[test->claimed.old].becomes = test->becomes;
        any_renamed = true;
    }
    return any_renamed;
}

/* It returns false if memory runs out. */
static bool renumber(retecs_history *log, logged_test *tests) {
    name_table names = {0};
    for (uint32_t test = 0; test < log->tests; test++) {
        const char *const name = retecs_history_test_name(log, tests[test].becomes);
        tests[test].becomes = names_add(&names, name, strlen(name));
        if (tests[test].becomes == NO_NAME) {
            names_free(&names);
            return false;
        }
    }

    for (size_t row = 0; row < log->rows; row++)
        log->test[row] = tests[log->test[row]].becomes;
    names_free(&log->names);
    log->names = names;
    log->tests = names.count;
    return true;
}

static bool join_tests(retecs_history *log, logged_test *tests, retecs_error *error) {
    find_lifetimes(log, tests);

    test_index later = {.names = &log->names};
    const bool gathered = gather_claims(log, tests, &later);
    test_index_free(&later);
    if (!gathered)
        return FAIL_MEMORY(error);

    const bool any_renamed = settle_claims(tests, log->tests);
    if (any_renamed && !renumber(log, tests))
        return FAIL_MEMORY(error);
    return true;
}

bool join_spellings(retecs_history *log, retecs_error *error) {
    logged_test *const tests = allocate(log->tests, sizeof *tests, error);
    if (!tests)
        return false;
    const bool joined = join_tests(log, tests, error);
    free(tests);
    return joined;
}
