#include "fuzz.h"
#include "io/csv/history_csv.h"
#include "io/csv/inspection.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const source_spec input = fuzz_input(data, size);
    retecs_error error = {0};
    dataset *read = dataset_read(&input, &(read_options){0}, &error);
    require_result_or_reason(read, &error);
    if (!read)
        return 0;
    retecs_settings settings;
    settings_init(&settings);
    inspection found;
    fact facts[MOST_FACTS];
    require(inspect_dataset(read, &settings, &found, NULL) &&
            inspection_facts(read, &found, facts) > 0);
    require(read->history->start[read->history->cycles] == read->history->rows);
    static const char *const agents[] = {"tableau", "ranker", "network", "oracle"};
    retecs_settings_set(&settings, "agent", agents[size % COUNT_OF(agents)], NULL);
    retecs_settings_set(&settings, "scheduler", size % 3 ? "fill" : "knapsack", NULL);
    exercise(retecs_run_new(read->history, &settings, NULL), 8);
    dataset_free(read);
    return 0;
}
