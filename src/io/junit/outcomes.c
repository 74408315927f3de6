#include "io/junit/outcomes.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/strings.h"

/* ---- Adding up the cases that belong to one test.
 *
 * Cases of one name in one <testsuite> are attempts: their times add up, and the last one decides.
 * The same name in another suite or file is another job of a matrix, or the same result again: the
 * longest time counts, and any failure. Cases of different names are parts: their times add up, and
 * any failure counts. */

typedef struct {
    uint32_t row, name, sitting, index;
} sorted_case;

static int compare_cases(const void *first, const void *second) {
    const sorted_case *const a = first;
    const sorted_case *const b = second;
    if (a->row != b->row)
        return a->row < b->row ? -1 : 1;
    if (a->name != b->name)
        return a->name < b->name ? -1 : 1;
    if (a->sitting != b->sitting)
        return a->sitting < b->sitting ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

typedef enum { AS_ATTEMPT, AS_JOB, AS_PART } relation;

/* Empties `from` into `to`. */
static void join(test_outcome *to, test_outcome *from, relation how) {
    if (!to->cases)
        *to = (test_outcome){.result = VERDICT_SKIPPED, .duration = -1};
    const bool recovered =
        how == AS_ATTEMPT && to->result == VERDICT_FAILED && from->result == VERDICT_PASSED;
    if (recovered || to->result == VERDICT_SKIPPED || from->result == VERDICT_FAILED)
        to->result = from->result;
    to->flaky |= recovered || from->flaky;
    to->duration = how == AS_JOB || to->duration < 0 || from->duration < 0
                       ? MAX(to->duration, from->duration)
                       : MIN(to->duration + from->duration, LONGEST_DURATION);
    to->cases += from->cases;
    from->cases = 0;
}

bool outcomes_add_up(const junit_batch *batch, size_t first, size_t count,
                     const case_target *targets, test_outcome *outcomes, retecs_error *error) {
    const junit_case *const cases = batch->cases;
    sorted_case *sorted = allocate(count, sizeof *sorted, error);
    if (!sorted)
        return false;
    size_t used = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (targets[i].row != NO_ROW) {
            sorted[used++] =
                (sorted_case){targets[i].row, cases[first + i].name, cases[first + i].sitting, i};
        }
    }
    qsort(sorted, used, sizeof *sorted, compare_cases);
    test_outcome job = {0};
    test_outcome part = {0};
    for (const sorted_case *at = sorted; at < sorted + used; at++) {
        const junit_case *const each = &cases[first + at->index];
        const bool row_ends = at + 1 == sorted + used || at[1].row != at->row;
        const bool part_ends = row_ends || at[1].name != at->name;
        test_outcome *const whole = &outcomes[at->row];
        join(&job, &(test_outcome){1, each->result, each->flaky, each->duration},
             targets[at->index].no_retries ? AS_PART : AS_ATTEMPT);
        if (part_ends || at[1].sitting != at->sitting)
            join(&part, &job, AS_JOB);
        if (part_ends)
            join(whole, &part, AS_PART);
        if (!row_ends)
            continue;
        whole->flaky &= whole->result == VERDICT_PASSED;
        if (whole->flaky && batch->flaky_fails)
            whole->result = VERDICT_FAILED;
    }
    free(sorted);
    return true;
}

void outcomes_note_flaky(const junit_batch *batch, size_t flaky, note_list *notes) {
    if (flaky) {
        note_add(notes, "%s passed on a rerun, counted as %s", counted(flaky, "flaky test").text,
                 batch->flaky_fails ? "failed" : "passed; --flaky fail changes that");
    }
}

/* ---- Naming the test that each case belongs to, where no list of tests says so. Names are the
 * same in every cycle.
 *
 * A name that any cycle has in two suites or files gets that origin added in all cycles, unless it
 * is one result in two reports. Namesakes within one origin of one report are numbered in its
 * order, skipped ones included, so that skipping one does not rename the others. */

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
        const short_text copy = first == NO_NAME ? short_format("%s", "")
                                                 : short_format(" #%u", ++names->copies[first]);
        name =
            string_format(origin ? "%s (%s)%s" : "%s%s%s", base, origin ? origin : "", copy.text);
        if (!name)
            return NULL;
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
        if (first == NO_NAME)
            first = number;
    }
}

static bool is_class_report(const junit_case *each) {
    return each->owner && each->owner == each->suite;
}

/* Of two cases with one name. TestNG, for one, writes each result in a report of its class and in
 * one of all. */
static bool are_two_tests(const junit_case *a, const junit_case *b, namesakes rule) {
    if (a->cycle != b->cycle || a->origin == b->origin)
        return false;
    if (a->report == b->report)
        return true;
    const bool same_result = a->result == b->result && a->duration == b->duration;
    return rule == NAMESAKES_DISTINCT && !same_result && !is_class_report(a) && !is_class_report(b);
}

static bool name_cases(case_names *made, const junit_batch *batch, const name_use *uses,
                       namesakes rule) {
    report_names names = {0};
    bool ok = true;
    for (uint32_t i = 0; ok && i < batch->count; i++) {
        const junit_case *const each = &batch->cases[i];
        if (i && each[-1].report != each->report)
            names_free(&names.taken);
        const char *const base = names_get(&batch->names, each->name);
        const char *const origin =
            uses[each->name].needs_origin ? names_get(&batch->places, each->origin) : NULL;
        char *name = rule == NAMESAKES_DISTINCT && !each->empty_suite
                         ? unique_name(&names, base, origin)
                     : origin ? string_format("%s (%s)", base, origin)
                              : strdup(base);
        made->of_case[i] = name ? names_add(&made->names, name, strlen(name)) : NO_NAME;
        ok = made->of_case[i] != NO_NAME;
        free(name);
        if (each->parent != NO_NAME || each->empty_suite)
            continue;
        made->with_origin += origin != NULL;
        if (names.numbered && !made->numbered++)
            made->first_numbered = i;
    }
    names_free(&names.taken);
    free(names.copies);
    return ok;
}

bool case_names_make(case_names *made, const junit_batch *batch, namesakes rule,
                     retecs_error *error) {
    *made = (case_names){.of_case = allocate(batch->count, sizeof *made->of_case, error)};
    name_use *uses = made->of_case ? allocate(batch->names.count, sizeof *uses, error) : NULL;
    if (!uses)
        return false;
    for (size_t i = 0; i < batch->count; i++) {
        const junit_case *const each = &batch->cases[i];
        if (each->empty_suite)
            continue;
        name_use *const use = &uses[each->name];
        *use = (name_use){each, use->needs_origin ||
                                    (use->latest && are_two_tests(use->latest, each, rule))};
    }
    const bool ok = name_cases(made, batch, uses, rule) || FAIL_MEMORY(error);
    free(uses);
    return ok;
}

void case_names_free(case_names *made) {
    names_free(&made->names);
    free(made->of_case);
}
