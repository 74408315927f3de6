#include "fuzz.h"
#include "io/store/agent_file.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const source_spec input = fuzz_input(data, size);
    retecs_error error = {0};
    cJSON *document = agent_file_read(&input, NULL, &error);
    retecs_history *history = retecs_history_new(NULL);
    static const char *const tests[] = {"boot_smoke", "login_timeout", "new"};
    for (size_t row = 0; row < 6; row++) {
        retecs_history_add(history, tests[row % 3], (double)row + 1, row % 2, NULL);
        if (row % 3 == 2)
            retecs_history_end_cycle(history, "cycle", NULL);
    }
    retecs_settings settings;
    settings_init(&settings);
    retecs_run *run = document && agent_file_settings(document, &settings, &error)
                          ? agent_file_resume(document, history, &settings, FULL_RUN, &error)
                          : NULL;
    require_result_or_reason(run, &error);
    exercise(run, 2);
    retecs_history_free(history);
    cJSON_Delete(document);
    return 0;
}
