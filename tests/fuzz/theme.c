#include "tui/theme.h"

#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const source_spec input = fuzz_input(data, size);
    retecs_error error = {0};
    theme read = {0};
    const bool ok = theme_read(&input, &read, &error);
    require_result_or_reason(ok ? &read : NULL, &error);
    for (role which = 0; ok && which < ROLE_TOTAL; which++) {
        const look rich = theme_look(&read, which, 256);
        const look basic = theme_look(&read, which, 8);
        require(rich.fg >= TERMINAL_COLOUR && rich.fg < 256 && basic.fg >= TERMINAL_COLOUR &&
                basic.fg < 8 && basic.bg < 8);
    }
    return 0;
}
