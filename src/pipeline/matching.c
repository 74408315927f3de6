#include "pipeline/matching.h"

#include <stdlib.h>
#include <string.h>

#include "base/strings.h"
#include "io/junit/outcomes.h"
#include "pipeline/spellings.h"

typedef struct {
    pipeline_tests *tests;
    const junit_batch *batch;
    case_target *targets;
    test_index listed, known;
    case_names numbered,
        plain; /* the cases' names as `import` gives them, and with namesakes taken for retries */
    bool *has_result; /* by test */
    bool *split;      /* by the batch's names: a parent whose subtests are listed themselves */
} matcher;

static result_name name_of(const junit_batch *batch, const junit_case *each) {
    return (result_name){
        names_get(&batch->names, each->name), names_get(&batch->places, each->owner),
        names_get(&batch->places, each->suite), names_get(&batch->places, each->file)};
}

static uint32_t find_exactly(const pipeline_tests *tests, const char *name, size_t end) {
    const uint32_t test = names_find(&tests->names, name, strlen(name));
    return test < end ? test : NO_NAME;
}

/* A list that was made from an imported history tells namesakes apart as that does. */
static uint32_t find_namesake(matcher *self, size_t at) {
    const junit_case *const each = &self->batch->cases[at];
    const char *const name = names_get(&self->batch->names, each->name);
    const char *const numbered = names_get(&self->numbered.names, self->numbered.of_case[at]);
    uint32_t test =
        strcmp(name, numbered) ? find_exactly(self->tests, numbered, self->tests->listed) : NO_NAME;
    if (test != NO_NAME || !each->origin)
        return test;
    char *placed = string_format("%s (%s)", name, names_get(&self->batch->places, each->origin));
    self->listed.out_of_memory |= !placed;
    test = placed ? find_exactly(self->tests, placed, self->tests->listed) : NO_NAME;
    free(placed);
    return test;
}

static uint32_t find_loosely(test_index *index, const result_name *name, bool *by_file) {
    uint32_t test = test_named_within(index, name);
    if (test == NO_NAME)
        test = test_holding(index, name, by_file);
    return test == NO_NAME ? test_ending(index, name) : test;
}

/* Each step is for the cases that the steps before it left. */
typedef enum { LISTED_BY_NAME, LISTED_LOOSELY, KNOWN_BY_NAME, KNOWN_LOOSELY, STEPS } match_step;

static uint32_t find_test(matcher *self, size_t at, match_step step) {
    const junit_case *const each = &self->batch->cases[at];
    const result_name name = name_of(self->batch, each);
    bool *const by_file = &self->targets[at].no_retries;
    uint32_t test;
    if (each->parent !=
        NO_NAME) { /* only a list that names subtests takes them out of their parent */
        test = step == LISTED_BY_NAME ? test_spelled_like(&self->listed, &name) : NO_NAME;
        if (step == LISTED_BY_NAME && test == NO_NAME) {
            test = find_exactly(self->tests, name.whole + strlen(name.owner) + (each->owner != 0),
                                self->tests->listed);
        }
        self->split[each->parent] |= test != NO_NAME;
        return test;
    }
    if (each->empty_suite && step >= KNOWN_BY_NAME)
        return NO_NAME;
    if (each->in_class && step == LISTED_BY_NAME) {
        const result_name whole = {names_get(&self->batch->names, each->in_class - 1), "", "", ""};
        test = test_spelled_like(&self->listed, &whole);
        if (test == NO_NAME)
            test = test_spelled_like(&self->known, &whole);
        if (test != NO_NAME)
            return test;
    }
    switch (step) {
    case LISTED_BY_NAME:
        test = find_namesake(self, at);
        return test == NO_NAME ? test_spelled_like(&self->listed, &name) : test;
    case LISTED_LOOSELY:
        return find_loosely(&self->listed, &name, by_file);
    case KNOWN_BY_NAME:
        test = find_exactly(self->tests, names_get(&self->plain.names, self->plain.of_case[at]),
                            self->tests->known);
        if (test != NO_NAME && strcmp(names_get(&self->tests->names, test), name.whole) != 0)
            return test;
        return test_spelled_like(&self->known, &name);
    default:
        return self->tests->known_are_units ? find_loosely(&self->known, &name, by_file) : NO_NAME;
    }
}

static bool match_all(matcher *self) {
    const junit_batch *const batch = self->batch;
    for (uint32_t test = 0; test < self->tests->known; test++) {
        if (!test_index_add(test < self->tests->listed ? &self->listed : &self->known, test))
            return false;
    }
    for (size_t i = 0; i < batch->count; i++)
        self->targets[i] = (case_target){NO_ROW, false};
    for (match_step step = 0; step < STEPS; step++) {
        for (size_t i = 0; i < batch->count; i++) {
            const junit_case *const each = &batch->cases[i];
            if (self->targets[i].row != NO_ROW ||
                (step >= KNOWN_BY_NAME && self->split[each->name]))
                continue;
            const uint32_t test = self->targets[i].row = find_test(self, i, step);
            if (test != NO_NAME && (step == LISTED_BY_NAME || step == KNOWN_BY_NAME) &&
                !each->stands_for)
                self->has_result[test] = true;
        }
    }
    for (size_t i = 0; i < batch->count; i++) {
        const junit_case *const each = &batch->cases[i];
        if (self->targets[i].row != NO_ROW || each->parent != NO_NAME || each->empty_suite ||
            self->split[each->name])
            continue;
        const char *const name = names_get(&self->plain.names, self->plain.of_case[i]);
        self->targets[i].row = names_add(&self->tests->names, name, strlen(name));
        if (self->targets[i].row == NO_NAME)
            return false;
    }
    return !self->listed.out_of_memory && !self->known.out_of_memory;
}

bool match_cases(pipeline_tests *tests, const junit_batch *batch, case_target *targets,
                 retecs_error *error) {
    bool *marks = allocate(tests->known + batch->names.count, sizeof *marks, error);
    if (!marks)
        return false;
    matcher self = {
        .tests = tests,
        .batch = batch,
        .targets = targets,
        .listed = {.names = &tests->names, .has_result = marks},
        .known = {.names = &tests->names, .prefers_selectors = true, .has_result = marks},
        .has_result = marks,
        .split = marks + tests->known};
    const bool ok = case_names_make(&self.numbered, batch, NAMESAKES_DISTINCT, error) &&
                    case_names_make(&self.plain, batch, NAMESAKES_RETRIES, error) &&
                    (match_all(&self) || FAIL_MEMORY(error));
    case_names_free(&self.numbered);
    case_names_free(&self.plain);
    test_index_free(&self.listed);
    test_index_free(&self.known);
    free(marks);
    return ok;
}

bool is_test_within(const char *test, const char *unit) {
    char *inner = name_folded(test, strlen(test));
    char *outer = name_folded(unit, strlen(unit));
    const size_t length = outer ? strlen(outer) : 0;
    const bool within = inner && length && strncmp(inner, outer, length) == 0 &&
                        (!inner[length] || inner[length] == '.');
    free(inner);
    free(outer);
    return within;
}

const char *nearest_planned(const retecs_history *planned, const char *name) {
    const char *nearest = "";
    size_t least = SIZE_MAX;
    for (uint32_t test = 0; test < planned->tests; test++) {
        const size_t distance = name_distance(name, retecs_history_test_name(planned, test));
        if (distance >= least)
            continue;
        least = distance;
        nearest = retecs_history_test_name(planned, test);
    }
    return nearest;
}
