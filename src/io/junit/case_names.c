#include "io/junit/case_names.h"

#include <stdlib.h>
#include <string.h>

#include "base/strings.h"

/* What is known of the cases that have one name. */
typedef struct {
    const junit_case *latest;
    bool needs_origin;
} name_use;

/* The names that the cases of one report have been given. */
typedef struct {
    name_table names;
    uint32_t *copies; /* for each name, how many cases have asked for it */
    size_t capacity;
} taken_names;

typedef struct {
    const junit_batch *batch;
    namesakes rule;
    name_use *uses; /* by number in the batch's names */
    taken_names taken;
    case_names *result;
} case_namer;

static bool is_class_report(const junit_case *test_case) {
    return test_case->owner && test_case->owner == test_case->suite;
}

/* Tells whether two cases with one name are different tests, and not one result reported twice.
 * TestNG, for one, writes each result both in a report of its class and in a report of all. */
static bool are_two_tests(const junit_case *a, const junit_case *b, namesakes rule) {
    if (a->cycle != b->cycle || a->origin == b->origin)
        return false;
    if (a->report == b->report)
        return true;
    if (rule != NAMESAKES_DISTINCT || is_class_report(a) || is_class_report(b))
        return false;
    return a->result != b->result || a->duration != b->duration;
}

static void find_names_needing_origin(case_namer *namer) {
    for (size_t i = 0; i < namer->batch->count; i++) {
        const junit_case *const test_case = &namer->batch->cases[i];
        if (test_case->empty_suite)
            continue;
        name_use *const use = &namer->uses[test_case->name];
        if (use->latest && are_two_tests(use->latest, test_case, namer->rule))
            use->needs_origin = true;
        use->latest = test_case;
    }
}

/* Returns a case's name, with its origin if it needs that. The caller frees it. */
static char *full_name(const case_namer *namer, const junit_case *test_case) {
    const char *const name = names_get(&namer->batch->names, test_case->name);
    if (!namer->uses[test_case->name].needs_origin)
        return strdup(name);
    return string_format("%s (%s)", name, names_get(&namer->batch->places, test_case->origin));
}

/* Adds the next free number to a name that is taken, as in "name #2". `copies` is that name's
 * count. The caller frees the result. */
static char *numbered_name(const taken_names *taken, const char *name, uint32_t *copies) {
    for (;;) {
        (*copies)++;
        char *const numbered = string_format("%s #%u", name, *copies);
        if (!numbered || names_find(&taken->names, numbered, strlen(numbered)) == NO_NAME)
            return numbered;
        free(numbered);
    }
}

/* Replaces `*name` by a numbered one if the report has used it already, and marks it as taken. */
static bool make_unique(taken_names *taken, char **name, bool *got_number) {
    if (!RESERVE(taken->copies, taken->capacity, taken->names.count + 1))
        return false;

    const uint32_t namesake = names_find(&taken->names, *name, strlen(*name));
    *got_number = namesake != NO_NAME;
    if (*got_number) {
        char *const numbered = numbered_name(taken, *name, &taken->copies[namesake]);
        if (!numbered)
            return false;
        free(*name);
        *name = numbered;
    }

    const uint32_t number = names_add(&taken->names, *name, strlen(*name));
    if (number == NO_NAME)
        return false;
    taken->copies[number] = 1;
    return true;
}

/* Counts what was added to a name. Subtests and empty suites become no rows, and are left out. */
static void count_additions(case_namer *namer, uint32_t index, bool got_number) {
    const junit_case *const test_case = &namer->batch->cases[index];
    if (test_case->parent != NO_NAME || test_case->empty_suite)
        return;

    case_names *const result = namer->result;
    if (namer->uses[test_case->name].needs_origin)
        result->with_origin++;
    if (got_number) {
        if (!result->numbered)
            result->first_numbered = index;
        result->numbered++;
    }
}

/* This fails only if memory runs out. */
static bool name_case(case_namer *namer, uint32_t index) {
    const junit_case *const test_case = &namer->batch->cases[index];
    char *name = full_name(namer, test_case);
    if (!name)
        return false;

    const bool must_be_unique = namer->rule == NAMESAKES_DISTINCT && !test_case->empty_suite;
    bool got_number = false;
    if (must_be_unique && !make_unique(&namer->taken, &name, &got_number)) {
        free(name);
        return false;
    }

    const uint32_t number = names_add(&namer->result->names, name, strlen(name));
    free(name);
    if (number == NO_NAME)
        return false;
    namer->result->of_case[index] = number;
    count_additions(namer, index, got_number);
    return true;
}

static bool name_cases(case_namer *namer, retecs_error *error) {
    const junit_case *const cases = namer->batch->cases;
    for (uint32_t i = 0; i < namer->batch->count; i++) {
        const bool starts_report = i > 0 && cases[i - 1].report != cases[i].report;
        if (starts_report)
            names_free(&namer->taken.names);
        if (!name_case(namer, i))
            return FAIL_MEMORY(error);
    }
    return true;
}

bool case_names_make(case_names *result, const junit_batch *batch, namesakes rule,
                     retecs_error *error) {
    *result = (case_names){.of_case = allocate(batch->count, sizeof *result->of_case, error)};
    if (!result->of_case)
        return false;
    case_namer namer = {.batch = batch, .rule = rule, .result = result};
    namer.uses = allocate(batch->names.count, sizeof *namer.uses, error);
    if (!namer.uses)
        return false;

    find_names_needing_origin(&namer);
    const bool ok = name_cases(&namer, error);
    names_free(&namer.taken.names);
    free(namer.taken.copies);
    free(namer.uses);
    return ok;
}

void case_names_free(case_names *names) {
    names_free(&names->names);
    free(names->of_case);
}
