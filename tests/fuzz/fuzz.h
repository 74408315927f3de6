/* What every fuzz target shares. */
#ifndef RETECS_TESTS_FUZZ_FUZZ_H
#define RETECS_TESTS_FUZZ_FUZZ_H

#include <stdlib.h>

#include "engine/run.h"
#include "io/text/source.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Presents the fuzzer's bytes as a file in memory. */
static inline source_spec fuzz_input(const uint8_t *data, size_t size) {
    /* With NULL for its bytes, a reader would open the path instead. */
    const void *const bytes = size ? (const void *)data : "";
    return (source_spec){.path = "input", .bytes = bytes, .size = size};
}

static inline void require(bool holds) {
    if (!holds)
        abort();
}

/* A reader either succeeds or says why not. */
static inline void require_success_or_reason(bool succeeded, const retecs_error *error) {
    if (succeeded)
        return;
    require(error->status != RETECS_OK);
    require(error->message[0] != '\0');
}

static inline void require_within_budget(const retecs_record *record) {
    for (size_t row = 0; row < record->count; row++) {
        if (!record->rank[row])
            continue;
        const double end = record->start[row] + record->rows[row].duration;
        require(end <= record->metrics.budget);
    }
}

/* Steps through a run, which may be NULL, checks each schedule against its budget, and frees it. */
static inline void check_and_free_run(retecs_run *run, size_t most_cycles) {
    if (!run)
        return;
    while (run->done < most_cycles && !retecs_run_done(run)) {
        const retecs_record *const record = retecs_run_step(run, NULL);
        if (!record)
            break;
        require_within_budget(record);
    }
    retecs_run_free(run);
}

#endif
