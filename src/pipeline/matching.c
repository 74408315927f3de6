#include "pipeline/matching.h"

#include <stdlib.h>
#include <string.h>

#include "base/strings.h"
#include "pipeline/test_index.h"

/* Each step is for the cases that the steps before it left unmatched. */
typedef enum {
    LISTED_BY_NAME,
    LISTED_LOOSELY,
    KNOWN_BY_NAME,
    KNOWN_LOOSELY,
    STEP_COUNT
} match_step;

typedef struct {
    pipeline_tests *tests;
    const junit_batch *batch;
    case_target *targets;
    test_index listed, known;
    case_names numbered; /* the cases' names as `import` gives them */
    case_names plain;    /* the cases' names with namesakes taken for retries */
    bool *has_result;    /* by test: a case bears its very name */
    bool *is_split;      /* by the batch's names: a parent whose subtests are listed themselves */
} matcher;

static result_name name_of(const junit_batch *batch, const junit_case *reported) {
    return (result_name){
        .whole = names_get(&batch->names, reported->name),
        .owner = names_get(&batch->places, reported->owner),
        .suite = names_get(&batch->places, reported->suite),
        .file = names_get(&batch->places, reported->file),
    };
}

static const char *name_in(const case_names *names, size_t case_index) {
    return names_get(&names->names, names->of_case[case_index]);
}

/* Finds the name, in this very spelling, among the tests before `end`. */
static uint32_t find_exactly(const pipeline_tests *tests, const char *name, size_t end) {
    const uint32_t test = names_find(&tests->names, name, strlen(name));
    return test < end ? test : NO_NAME;
}

static uint32_t find_listed_exactly(const matcher *self, const char *name) {
    return find_exactly(self->tests, name, self->tests->listed);
}

/* A list that was made from an imported history tells namesakes apart as `import` does: by a
 * number, or by their origin. */
static uint32_t find_namesake(matcher *self, size_t case_index) {
    const junit_case *const reported = &self->batch->cases[case_index];
    const char *const name = names_get(&self->batch->names, reported->name);
    const char *const numbered = name_in(&self->numbered, case_index);
    if (strcmp(name, numbered) != 0) {
        const uint32_t test = find_listed_exactly(self, numbered);
        if (test != NO_NAME)
            return test;
    }
    if (!reported->origin)
        return NO_NAME;

    const char *const origin = names_get(&self->batch->places, reported->origin);
    char *const with_origin = string_format("%s (%s)", name, origin);
    if (!with_origin) {
        self->listed.out_of_memory = true;
        return NO_NAME;
    }
    const uint32_t test = find_listed_exactly(self, with_origin);
    free(with_origin);
    return test;
}

/* Only a list that names subtests takes them out of their parent. */
static uint32_t find_listed_subtest(matcher *self, const junit_case *reported,
                                    const result_name *name) {
    uint32_t test = test_spelled_like(&self->listed, name);
    if (test == NO_NAME) {
        const size_t owner_and_dot = reported->owner ? strlen(name->owner) + 1 : 0;
        test = find_listed_exactly(self, name->whole + owner_and_dot);
    }
    if (test != NO_NAME)
        self->is_split[reported->parent] = true;
    return test;
}

/* A table's row that has a class may be listed or known with that class before its name. */
static uint32_t find_with_class(matcher *self, const junit_case *reported) {
    if (!reported->name_with_class)
        return NO_NAME;
    const result_name name =
        result_named(names_get(&self->batch->names, reported->name_with_class - 1));
    const uint32_t test = test_spelled_like(&self->listed, &name);
    if (test != NO_NAME)
        return test;
    return test_spelled_like(&self->known, &name);
}

static uint32_t find_listed_by_name(matcher *self, size_t case_index, const result_name *name) {
    uint32_t test = find_with_class(self, &self->batch->cases[case_index]);
    if (test == NO_NAME)
        test = find_namesake(self, case_index);
    if (test == NO_NAME)
        test = test_spelled_like(&self->listed, name);
    return test;
}

/* A name that got its origin added counts if it is known in that very form. Any other name is
 * looked up in all its spellings, so that a selector can be preferred. */
static uint32_t find_known_by_name(matcher *self, size_t case_index, const result_name *name) {
    const char *const plain = name_in(&self->plain, case_index);
    if (strcmp(plain, name->whole) != 0) {
        const uint32_t test = find_exactly(self->tests, plain, self->tests->known);
        if (test != NO_NAME)
            return test;
    }
    return test_spelled_like(&self->known, name);
}

static uint32_t find_loosely(test_index *index, const result_name *name, bool *by_file) {
    uint32_t test = test_named_within(index, name);
    if (test == NO_NAME)
        test = test_holding(index, name, by_file);
    if (test == NO_NAME)
        test = test_ending(index, name);
    return test;
}

static uint32_t find_test(matcher *self, size_t case_index, match_step step) {
    const junit_case *const reported = &self->batch->cases[case_index];
    const result_name name = name_of(self->batch, reported);
    /* Namesakes in one file or suite are different tests, and not retries of one. */
    bool *const by_file = &self->targets[case_index].no_retries;
    switch (step) {
    case LISTED_BY_NAME:
        if (reported->parent != NO_NAME)
            return find_listed_subtest(self, reported, &name);
        return find_listed_by_name(self, case_index, &name);
    case LISTED_LOOSELY:
        return find_loosely(&self->listed, &name, by_file);
    case KNOWN_BY_NAME:
        return find_known_by_name(self, case_index, &name);
    default:
        if (!self->tests->known_are_units)
            return NO_NAME;
        return find_loosely(&self->known, &name, by_file);
    }
}

/* A subtest, a suite without cases, and a parent whose subtests are listed count only if the list
 * has them. */
static bool counts_unlisted(const matcher *self, const junit_case *reported) {
    return reported->parent == NO_NAME && !reported->empty_suite && !self->is_split[reported->name];
}

static bool takes_part(const matcher *self, const junit_case *reported, match_step step) {
    if (step == LISTED_BY_NAME)
        return true;
    if (step == LISTED_LOOSELY)
        return reported->parent == NO_NAME;
    return counts_unlisted(self, reported);
}

static void take_step(matcher *self, match_step step) {
    const bool is_by_name = step == LISTED_BY_NAME || step == KNOWN_BY_NAME;
    for (size_t i = 0; i < self->batch->count; i++) {
        const junit_case *const reported = &self->batch->cases[i];
        if (self->targets[i].row != LEFT_OUT || !takes_part(self, reported, step))
            continue;
        const uint32_t test = find_test(self, i, step);
        if (test == NO_NAME)
            continue;
        self->targets[i].row = test;
        if (is_by_name && !reported->stands_for)
            self->has_result[test] = true;
    }
}

/* The cases that no step matched become tests under their own names. */
static bool add_new_tests(matcher *self) {
    for (size_t i = 0; i < self->batch->count; i++) {
        if (self->targets[i].row != LEFT_OUT || !counts_unlisted(self, &self->batch->cases[i]))
            continue;
        const char *const name = name_in(&self->plain, i);
        const uint32_t test = names_add(&self->tests->names, name, strlen(name));
        if (test == NO_NAME)
            return false;
        self->targets[i].row = test;
    }
    return true;
}

static bool index_tests(matcher *self) {
    for (uint32_t test = 0; test < self->tests->known; test++) {
        test_index *const index = test < self->tests->listed ? &self->listed : &self->known;
        if (!test_index_add(index, test))
            return false;
    }
    return true;
}

static bool match_all(matcher *self, retecs_error *error) {
    if (!case_names_make(&self->numbered, self->batch, NAMESAKES_DISTINCT, error))
        return false;
    if (!case_names_make(&self->plain, self->batch, NAMESAKES_RETRIES, error))
        return false;
    if (!index_tests(self))
        return FAIL_MEMORY(error);

    for (size_t i = 0; i < self->batch->count; i++)
        self->targets[i] = (case_target){.row = LEFT_OUT};
    for (match_step step = 0; step < STEP_COUNT; step++)
        take_step(self, step);
    if (!add_new_tests(self))
        return FAIL_MEMORY(error);
    if (self->listed.out_of_memory || self->known.out_of_memory)
        return FAIL_MEMORY(error);
    return true;
}

bool match_cases(pipeline_tests *tests, const junit_batch *batch, case_target *targets,
                 retecs_error *error) {
    bool *const has_result = allocate(tests->known, sizeof *has_result, error);
    bool *const is_split = allocate(batch->names.count, sizeof *is_split, error);
    matcher self = {
        .tests = tests,
        .batch = batch,
        .targets = targets,
        .listed = {.names = &tests->names, .has_result = has_result},
        .known = {.names = &tests->names, .has_result = has_result, .prefers_selectors = true},
        .has_result = has_result,
        .is_split = is_split,
    };
    const bool matched = has_result && is_split && match_all(&self, error);

    case_names_free(&self.numbered);
    case_names_free(&self.plain);
    test_index_free(&self.listed);
    test_index_free(&self.known);
    free(has_result);
    free(is_split);
    return matched;
}

/* Both names are folded, so their words are separated by dots. */
static bool starts_with_words(const char *name, const char *words) {
    const size_t length = strlen(words);
    if (!length || strncmp(name, words, length) != 0)
        return false;
    return !name[length] || name[length] == '.';
}

bool is_test_within(const char *test, const char *unit) {
    char *const folded_test = name_folded(test, strlen(test));
    char *const folded_unit = name_folded(unit, strlen(unit));
    const bool within = folded_test && folded_unit && starts_with_words(folded_test, folded_unit);
    free(folded_test);
    free(folded_unit);
    return within;
}

const char *nearest_planned(const retecs_history *planned, const char *name) {
    const char *nearest = "";
    size_t least_distance = SIZE_MAX;
    for (uint32_t test = 0; test < planned->tests; test++) {
        const char *const candidate = retecs_history_test_name(planned, test);
        const size_t distance = name_distance(name, candidate);
        if (distance < least_distance) {
            least_distance = distance;
            nearest = candidate;
        }
    }
    return nearest;
}
