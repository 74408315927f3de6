#include "io/junit/report_names.h"

#include <stdlib.h>
#include <string.h>

#include "base/strings.h"
#include "io/text/text.h"

#define UNNAMED "(unnamed)"

/* A name and its origin must both fit in one CSV field, with a little to spare. */
enum { LONGEST_NAME = MOST_FIELD_BYTES / 2 - 32 };

/* Returns "first.second", cleaned, for the caller to free. If either is empty, there is no dot. */
static char *join_and_clean(const char *first, const char *second) {
    const char *const dot = first[0] && second[0] ? "." : "";
    char *const joined = string_format("%s%s%s", first, dot, second);
    if (!joined)
        return NULL;
    char *const clean = text_clean(joined, strlen(joined));
    free(joined);
    return clean;
}

static bool add_name(name_table *table, const char *name, uint32_t *number, retecs_error *error) {
    const size_t length = strlen(name);
    if (length > LONGEST_NAME)
        return FAIL(error, "a name is longer than the limit of 500 KiB");
    *number = names_add(table, name, length);
    if (*number == NO_NAME)
        return FAIL_MEMORY(error);
    return true;
}

static bool add_joined(name_table *table, const char *first, const char *second, uint32_t *number,
                       retecs_error *error) {
    char *const name = join_and_clean(first, second);
    if (!name)
        return FAIL_MEMORY(error);
    const bool ok = add_name(table, name, number, error);
    free(name);
    return ok;
}

bool junit_set_place(junit_batch *batch, const char *text, uint32_t *place, retecs_error *error) {
    if (!text[0])
        return true;
    return add_joined(&batch->places, text, "", place, error);
}

static bool is_blank(const char *text) {
    return cell_trim((table_cell){text, strlen(text)}).length == 0;
}

/* JUnit, Gradle and Go give these names to the failure of a whole class or package. */
static bool names_no_test(const char *name) {
    static const char *const names[] = {"", "initializationError", "executionError", "classMethod",
                                        "TestMain"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (strcmp(name, names[i]) == 0)
            return true;
    }
    return false;
}

/* The owner is the class, or else the suite. There is none if it would only repeat the name. */
static bool set_owner(junit_batch *batch, const case_attributes *given, junit_case *test_case,
                      retecs_error *error) {
    test_case->owner = test_case->suite;
    if (!junit_set_place(batch, given->class_name, &test_case->owner, error))
        return false;

    const char *const suite = names_get(&batch->places, test_case->suite);
    const char *const owner = given->class_name[0] ? given->class_name : suite;
    if (strcmp(owner, given->name) == 0)
        test_case->owner = 0;
    return true;
}

bool junit_name_case(junit_batch *batch, const case_attributes *given, junit_case *test_case,
                     retecs_error *error) {
    if (!set_owner(batch, given, test_case, error))
        return false;
    if (!junit_set_place(batch, given->file, &test_case->file, error))
        return false;
    const char *const suite = names_get(&batch->places, test_case->suite);
    if (!add_joined(&batch->places, suite, given->file, &test_case->origin, error))
        return false;
    if (names_no_test(given->name))
        test_case->stands_for = test_case->owner;

    const char *const owner = names_get(&batch->places, test_case->owner);
    const char *const name = is_blank(given->name) && is_blank(owner) ? UNNAMED : given->name;
    return add_joined(&batch->names, owner, name, &test_case->name, error);
}

const char *junit_suite_name(const junit_batch *batch, const junit_case *test_case) {
    const char *const name = names_get(&batch->places, test_case->suite);
    return is_blank(name) ? UNNAMED : name;
}

bool junit_name_after_suite(junit_batch *batch, junit_case *test_case, retecs_error *error) {
    test_case->stands_for = test_case->suite;
    test_case->origin = test_case->suite;
    const char *const name = junit_suite_name(batch, test_case);
    return add_joined(&batch->names, name, "", &test_case->name, error);
}
