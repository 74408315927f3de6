/* Fuzzes the reader of workspaces, and restores the explorer from each one that it accepts. */
#include "explorer/workspace/workspace.h"

#include "fuzz.h"
#include "io/csv/history_csv.h"
#include "tui/app.h"

/* Edits and played orders are read against a history. The seed files were made on this sample. */
static void attach_to_sample(workspace *loaded) {
    static dataset *sample;
    if (!sample)
        sample = dataset_open("sample:mixed", &(read_options){0}, NULL);
    require(sample != NULL);

    retecs_error error = {0};
    const bool attached = workspace_attach(loaded, sample->history, &error);
    require_success_or_reason(attached, &error);
}

static void check_restoring(workspace *loaded) {
    retecs_error error = {0};
    app *const screen = app_new(&error);
    require_success_or_reason(screen != NULL, &error);
    if (!screen)
        return;

    const bool restored = app_restore(screen, loaded->position, &error);
    require_success_or_reason(restored, &error);
    if (restored) {
        require(loaded->start.at.run < loaded->start.run_count);
        require(screen->view < view_count);
        require(loaded->start.at.phase < PHASE_COUNT);
        attach_to_sample(loaded);
    }
    app_free(screen);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const source_spec input = fuzz_input(data, size);
    retecs_error error = {0};
    workspace *const loaded = workspace_read(&input, &error);
    require_success_or_reason(loaded != NULL, &error);
    if (!loaded)
        return 0;

    check_restoring(loaded);
    workspace_free(loaded);
    return 0;
}
