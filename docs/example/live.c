/* A CI of its own: tests come and go, and their verdicts are known only once the plan has run.
 *
 *     cc live.c $(pkg-config --cflags --libs retecs) -o live
 */
#include <retecs/retecs.h>
#include <stdio.h>
#include <string.h>

enum { CYCLES = 8, MOST_TESTS = 4 };

static bool one_cycle(retecs_history *history, retecs_run *run, int cycle, retecs_error *error) {
    const char *const names[MOST_TESTS] = {"login", "search", "upload",
                                           cycle < 4 ? "old_api" : "new_api"};
    for (size_t row = 0; row < MOST_TESTS; row++)
        if (!retecs_history_add(history, names[row], 1, false, error))
            return false;
    if (!retecs_history_end_cycle(history, "nightly", error))
        return false;

    const retecs_record *const plan = retecs_run_plan(run, NULL, NULL, error);
    if (!plan)
        return false;
    uint8_t failed[MOST_TESTS] = {0};
    printf("cycle %d:", cycle);
    for (size_t place = 0; place < plan->metrics.scheduled; place++) {
        const uint32_t row = plan->schedule[place];
        failed[row] = strcmp(names[row], "new_api") == 0; /* here the test would run */
        printf(" %s%s", names[row], failed[row] ? " (failed)" : "");
    }
    putchar('\n');
    return retecs_run_learn(run, &(retecs_results){.failed = failed}, error) != NULL;
}

int main(void) {
    retecs_error error;
    retecs_history *const history = retecs_history_new(&error);
    retecs_settings *const settings = history ? retecs_settings_new(&error) : NULL;
    bool ok = settings && retecs_settings_set(settings, "agent", "ranker", &error) &&
              retecs_settings_set(settings, "knowledge", "observed", &error);
    retecs_run *const run = ok ? retecs_run_new(history, settings, &error) : NULL;
    ok = run != NULL;
    for (int cycle = 1; ok && cycle <= CYCLES; cycle++)
        ok = one_cycle(history, run, cycle, &error);
    if (!ok)
        fprintf(stderr, "%s\n", error.message);
    retecs_run_free(run);
    retecs_settings_free(settings);
    retecs_history_free(history);
    return !ok;
}
