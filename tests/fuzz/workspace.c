#include "tui/workspace.h"

#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const source_spec input = fuzz_input(data, size);
    retecs_error error = {0};
    workspace *read = workspace_read(&input, &error);
    require_result_or_reason(read, &error);
    if (read) require(read->at.run < read->run_count && read->at.view < VIEW_COUNT && read->at.phase < PHASE_COUNT);
    workspace_free(read);
    return 0;
}
