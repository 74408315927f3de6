#include "io/junit/junit_names.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/strings.h"

typedef struct {
    const junit_case *latest;
    bool needs_origin;
} name_use;

typedef struct {
    name_table taken; /* this report's names */
    uint32_t *copies; /* how often each was asked for */
    size_t capacity;
    bool numbered; /* the latest name was */
} report_names;

/* The caller frees the name. */
static char *unique_name(report_names *names, const char *base, const char *origin) {
    uint32_t first = NO_NAME;
    for (char *name;; free(name)) {
        const short_text copy =
            first == NO_NAME ? short_format("%s", "") : short_format(" #%u", ++names->copies[first]);
        name = string_format(origin ? "%s (%s)%s" : "%s%s%s", base, origin ? origin : "", copy.text);
        if (!name) return NULL;
        const size_t known = names->taken.count;
        const uint32_t number = names_add(&names->taken, name, strlen(name));
        if (number == NO_NAME || !RESERVE(names->copies, names->capacity, known + 1)) {
            free(name);
            return NULL;
        }
        if (number == known) {
            names->copies[number] = 1;
            names->numbered = first != NO_NAME;
            return name;
        }
        if (first == NO_NAME) first = number;
    }
}

static bool is_class_report(const junit_case *each) {
    return each->owner && each->owner == each->suite;
}

/* Of two cases with one name. TestNG, for one, writes each result in a report of its class and in one of all. */
static bool are_two_tests(const junit_case *a, const junit_case *b, namesakes rule) {
    if (a->cycle != b->cycle || a->origin == b->origin) return false;
    if (a->report == b->report) return true;
    const bool same_result = a->result == b->result && a->duration == b->duration;
    return rule == NAMESAKES_DISTINCT && !same_result && !is_class_report(a) && !is_class_report(b);
}

static bool name_cases(case_names *made, const junit_batch *batch, const name_use *uses, namesakes rule) {
    report_names names = {0};
    bool ok = true;
    for (uint32_t i = 0; ok && i < batch->count; i++) {
        const junit_case *const each = &batch->cases[i];
        if (i && each[-1].report != each->report) names_free(&names.taken);
        const char *const base = names_get(&batch->names, each->name);
        const char *const origin = uses[each->name].needs_origin ? names_get(&batch->places, each->origin) : NULL;
        char *name = rule == NAMESAKES_DISTINCT && !each->empty_suite ? unique_name(&names, base, origin)
                     : origin                                         ? string_format("%s (%s)", base, origin)
                                                                      : strdup(base);
        made->of_case[i] = name ? names_add(&made->names, name, strlen(name)) : NO_NAME;
        ok = made->of_case[i] != NO_NAME;
        free(name);
        if (each->parent != NO_NAME || each->empty_suite) continue;
        made->with_origin += origin != NULL;
        if (names.numbered && !made->numbered++) made->first_numbered = i;
    }
    names_free(&names.taken);
    free(names.copies);
    return ok;
}

bool case_names_make(case_names *made, const junit_batch *batch, namesakes rule, retecs_error *error) {
    *made = (case_names){.of_case = allocate(batch->count, sizeof *made->of_case, error)};
    name_use *uses = made->of_case ? allocate(batch->names.count, sizeof *uses, error) : NULL;
    if (!uses) return false;
    for (size_t i = 0; i < batch->count; i++) {
        const junit_case *const each = &batch->cases[i];
        if (each->empty_suite) continue;
        name_use *const use = &uses[each->name];
        *use = (name_use){each, use->needs_origin || (use->latest && are_two_tests(use->latest, each, rule))};
    }
    const bool ok = name_cases(made, batch, uses, rule) || FAIL_MEMORY(error);
    free(uses);
    return ok;
}

void case_names_free(case_names *made) {
    names_free(&made->names);
    free(made->of_case);
}
