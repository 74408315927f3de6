#include "explorer/workspace/workspace.h"

#include "fuzz.h"
#include "io/csv/history_csv.h"
#include "tui/app.h"

/* Edits and played orders are read against a history: that of the seed files. */
static void attach(workspace *read) {
    static dataset *data;
    if (!data)
        data = dataset_open("sample:mixed", &(read_options){0}, NULL);
    require(data != NULL);
    retecs_error error = {0};
    require_result_or_reason(workspace_attach(read, data->history, &error) ? read : NULL, &error);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const source_spec input = fuzz_input(data, size);
    retecs_error error = {0};
    workspace *read = workspace_read(&input, &error);
    app *screen = read ? app_new(&error) : NULL;
    const bool restored = screen && app_restore(screen, read->position, &error);
    require_result_or_reason(restored ? screen : NULL, &error);
    if (restored) {
        require(read->start.at.run < read->start.run_count && screen->view < view_count &&
                read->start.at.phase < PHASE_COUNT);
    }
    if (restored)
        attach(read);
    app_free(screen);
    workspace_free(read);
    return 0;
}
