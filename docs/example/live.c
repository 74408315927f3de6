/* The library inside a CI of your own. Tests come and go, and their verdicts are known only once
 * the plan has run, so the history grows by one cycle at a time.
 *
 *     cc live.c $(pkg-config --cflags --libs retecs) -o live
 */
#include <retecs/retecs.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* In this made-up project, new_api takes the place of old_api in cycle 4. */
enum { CYCLES = 8, TESTS_PER_CYCLE = 4, FIRST_CYCLE_OF_NEW_API = 4 };

/* Your CI would run the test here. In this example, new_api always fails and the others pass. */
static bool test_fails(const char *name) {
    return strcmp(name, "new_api") == 0;
}

/* Adds a cycle to the history, with a row for each test that could run in it. */
static bool add_cycle(retecs_history *history, const char *const *names, retecs_error *error) {
    const double expected_duration = 1;
    /* No verdict is known yet. The real ones go to retecs_run_learn, which then ignores these. */
    const bool failed = false;
    for (size_t row = 0; row < TESTS_PER_CYCLE; row++) {
        if (!retecs_history_add(history, names[row], expected_duration, failed, error))
            return false;
    }
    return retecs_history_end_cycle(history, "nightly", error);
}

/* Runs the scheduled tests in their order, and marks the rows of those that fail. */
static void run_tests(const retecs_record *plan, const char *const *names, uint8_t *failed) {
    for (size_t place = 0; place < plan->metrics.scheduled; place++) {
        const uint32_t row = plan->schedule[place];
        failed[row] = test_fails(names[row]);
        printf(" %s", names[row]);
        if (failed[row])
            printf(" (failed)");
    }
}

/* A cycle has four steps: list the tests, plan, run the plan, and learn from its verdicts. */
static bool run_cycle(retecs_history *history, retecs_run *run, int cycle, retecs_error *error) {
    const char *const api_test = cycle < FIRST_CYCLE_OF_NEW_API ? "old_api" : "new_api";
    const char *const names[TESTS_PER_CYCLE] = {"login", "search", "upload", api_test};
    if (!add_cycle(history, names, error))
        return false;

    /* The two NULLs leave the priorities to the agent, and force no test to run first. */
    const retecs_record *const plan = retecs_run_plan(run, NULL, NULL, error);
    if (!plan)
        return false;

    uint8_t failed[TESTS_PER_CYCLE] = {0};
    printf("cycle %d:", cycle);
    run_tests(plan, names, failed);
    putchar('\n');

    const retecs_results results = {.failed = failed};
    return retecs_run_learn(run, &results, error) != NULL;
}

static bool run_all_cycles(retecs_history *history, retecs_run *run, retecs_error *error) {
    for (int cycle = 1; cycle <= CYCLES; cycle++) {
        if (!run_cycle(history, run, cycle, error))
            return false;
    }
    return true;
}

static bool choose_settings(retecs_settings *settings, retecs_error *error) {
    if (!retecs_settings_set(settings, "agent", "ranker", error))
        return false;
    /* A real CI knows the verdicts only of the tests that it ran. */
    return retecs_settings_set(settings, "knowledge", "observed", error);
}

/* Makes a run over the history, which may still be empty. Returns NULL on an error. */
static retecs_run *start_run(const retecs_history *history, retecs_error *error) {
    retecs_settings *const settings = retecs_settings_new(error);
    if (!settings)
        return NULL;

    retecs_run *run = NULL;
    if (choose_settings(settings, error))
        run = retecs_run_new(history, settings, error);
    /* The run has its own copy of the settings. */
    retecs_settings_free(settings);
    return run;
}

static bool run_ci(retecs_error *error) {
    retecs_history *const history = retecs_history_new(error);
    if (!history)
        return false;
    retecs_run *const run = start_run(history, error);
    if (!run) {
        retecs_history_free(history);
        return false;
    }

    const bool ok = run_all_cycles(history, run, error);
    retecs_run_free(run);
    retecs_history_free(history);
    return ok;
}

int main(void) {
    retecs_error error;
    if (!run_ci(&error)) {
        fprintf(stderr, "%s\n", error.message);
        return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}
