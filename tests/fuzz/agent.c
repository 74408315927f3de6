/* Fuzzes the reader of saved agents, and runs each agent that it accepts. */
#include "fuzz.h"
#include "io/store/agent_file.h"

enum { CYCLES = 2 };

/* Every cycle lists the same three tests, and every second row fails. */
static retecs_history *small_history(void) {
    static const char *const tests[] = {"boot_smoke", "login_timeout", "new"};
    retecs_history *const history = retecs_history_new(NULL);
    for (size_t cycle = 0; cycle < CYCLES; cycle++) {
        for (size_t test = 0; test < COUNT_OF(tests); test++) {
            const size_t row = cycle * COUNT_OF(tests) + test;
            const double duration = (double)row + 1;
            const bool failed = row % 2 == 1;
            retecs_history_add(history, tests[test], duration, failed, NULL);
        }
        retecs_history_end_cycle(history, "cycle", NULL);
    }
    return history;
}

static retecs_run *resume(cJSON *document, retecs_history *history, retecs_error *error) {
    retecs_settings settings;
    settings_init(&settings);
    if (!agent_file_settings(document, &settings, error))
        return NULL;
    return agent_file_resume(document, history, &settings, FULL_RUN, error);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const source_spec input = fuzz_input(data, size);
    retecs_error error = {0};
    cJSON *const document = agent_file_read(&input, NULL, &error);
    require_success_or_reason(document != NULL, &error);
    if (!document)
        return 0;

    retecs_history *const history = small_history();
    retecs_run *const run = resume(document, history, &error);
    require_success_or_reason(run != NULL, &error);
    check_and_free_run(run, CYCLES);
    retecs_history_free(history);
    cJSON_Delete(document);
    return 0;
}
