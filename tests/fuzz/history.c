/* Fuzzes the reader of CSV histories, and inspects and runs each history that it accepts. */
#include "fuzz.h"
#include "io/csv/history_csv.h"
#include "io/csv/inspection.h"

enum { MOST_CYCLES = 8 };

static void check_inspection(dataset *loaded) {
    retecs_settings settings;
    settings_init(&settings);
    inspection found;
    fact facts[MOST_FACTS];
    require(inspect_dataset(loaded, &settings, &found, NULL));
    require(inspection_facts(loaded, &found, facts) > 0);
}

/* The input's size picks the agent and the scheduler, so that the fuzzer reaches every pair. */
static void check_run(const retecs_history *history, size_t input_size) {
    static const char *const agents[] = {"tableau", "ranker", "network", "oracle"};
    const char *const agent = agents[input_size % COUNT_OF(agents)];
    const char *const scheduler = input_size % 3 == 0 ? "knapsack" : "fill";

    retecs_settings settings;
    settings_init(&settings);
    retecs_settings_set(&settings, "agent", agent, NULL);
    retecs_settings_set(&settings, "scheduler", scheduler, NULL);
    check_and_free_run(retecs_run_new(history, &settings, NULL), MOST_CYCLES);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const source_spec input = fuzz_input(data, size);
    retecs_error error = {0};
    dataset *const loaded = dataset_read(&input, &(read_options){0}, &error);
    require_success_or_reason(loaded != NULL, &error);
    if (!loaded)
        return 0;

    check_inspection(loaded);
    const retecs_history *const history = loaded->history;
    const size_t end_of_last_cycle = history->start[history->cycles];
    require(end_of_last_cycle == history->rows);
    check_run(history, size);
    dataset_free(loaded);
    return 0;
}
