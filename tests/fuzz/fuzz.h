/* What every fuzz target shares. */
#ifndef RETECS_TESTS_FUZZ_FUZZ_H
#define RETECS_TESTS_FUZZ_FUZZ_H

#include <stdlib.h>

#include "engine/run.h"
#include "io/text/source.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline source_spec fuzz_input(const uint8_t *data, size_t size) {
    return (source_spec){.path = "input", .bytes = size ? (const void *)data : "", .size = size};
}

static inline void require(bool holds) {
    if (!holds)
        abort();
}

/* A reader either gives a result or says why not. */
static inline void require_result_or_reason(const void *result, const retecs_error *error) {
    require(result || (error->status != RETECS_OK && error->message[0]));
}

/* Steps through a run, which may be NULL, checks each schedule against its budget, and frees it. */
static inline void exercise(retecs_run *run, size_t most_cycles) {
    for (const retecs_record *record; run && run->done < most_cycles && !retecs_run_done(run) &&
                                      (record = retecs_run_step(run, NULL));)
        for (size_t row = 0; row < record->count; row++)
            require(!record->rank[row] ||
                    record->start[row] + record->rows[row].duration <= record->metrics.budget);
    retecs_run_free(run);
}

#endif
