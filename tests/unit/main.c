/* With no argument it runs every test; with a name, that one; --list prints the names. */
#include <stdio.h>

#include "outside/outside.h"
#include "support.h"

int main(int argc, char **argv) {
    outside_start();
    const struct CMUnitTest *const tables[] = {
        step_tests,         agent_tests,      network_tests, property_tests,      scheduler_tests,
        settings_tests,     statistics_tests, chart_tests,   explorer_tests,      system_tests,
        formula_part_tests, text_tests,       panel_tests,   outside_panel_tests, abridge_tests,
        fold_tests,         host_tests};
    const bool listing = argc > 1 && strcmp(argv[1], "--list") == 0;
    int failed = 0;
    int ran = 0;
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        for (const struct CMUnitTest *test = tables[i]; test->name; test++) {
            if (listing)
                puts(test->name);
            if (argc > 1 && strcmp(argv[1], test->name) != 0)
                continue;
            const struct CMUnitTest one[] = {*test};
            failed += cmocka_run_group_tests(one, NULL, NULL);
            ran++;
        }
    }
    return failed || (!ran && !listing);
}
