/* Runs every unit test, or the one that the argument names. With --list, it prints their names. */
#include <stdio.h>

#include "outside/outside.h"
#include "support.h"

/* Each table ends with a test that has no name. */
static const struct CMUnitTest *const tables[] = {
    step_tests,          shared_state_tests, sorting_tests,      agent_tests,      network_tests,
    property_tests,      scheduler_tests,    settings_tests,     statistics_tests, chart_tests,
    explorer_tests,      system_tests,       formula_part_tests, text_tests,       panel_tests,
    outside_panel_tests, abridge_tests,      fold_tests,         host_tests,
};

static void list_tests(void) {
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        for (const struct CMUnitTest *test = tables[i]; test->name; test++)
            puts(test->name);
    }
}

/* Runs the test of this name, or all if it is NULL. Returns false if any failed or none ran. */
static bool run_tests_named(const char *name) {
    int failed = 0;
    int ran = 0;
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        for (const struct CMUnitTest *test = tables[i]; test->name; test++) {
            if (name && strcmp(name, test->name) != 0)
                continue;
            const struct CMUnitTest one[] = {*test};
            failed += cmocka_run_group_tests(one, NULL, NULL);
            ran++;
        }
    }
    return ran > 0 && failed == 0;
}

int main(int argc, char **argv) {
    outside_start();
    const char *const argument = argc > 1 ? argv[1] : NULL;
    if (argument && strcmp(argument, "--list") == 0) {
        list_tests();
        return EXIT_SUCCESS;
    }
    return run_tests_named(argument) ? EXIT_SUCCESS : EXIT_FAILURE;
}
