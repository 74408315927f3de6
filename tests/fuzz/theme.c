/* Fuzzes the reader of themes, and checks that each theme it accepts suits any terminal. */
#include "tui/theme.h"

#include "fuzz.h"

/* These are the numbers of colours that two kinds of terminal have. */
enum { RICH_COLOURS = 256, BASIC_COLOURS = 8 };

static void check_role(const theme *loaded, role checked) {
    const look rich = theme_look(loaded, checked, RICH_COLOURS);
    require(rich.fg >= TERMINAL_COLOUR && rich.fg < RICH_COLOURS);

    const look basic = theme_look(loaded, checked, BASIC_COLOURS);
    require(basic.fg >= TERMINAL_COLOUR && basic.fg < BASIC_COLOURS);
    require(basic.bg < BASIC_COLOURS);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const source_spec input = fuzz_input(data, size);
    retecs_error error = {0};
    theme loaded = {0};
    const bool ok = theme_read(&input, &loaded, &error);
    require_success_or_reason(ok, &error);
    if (!ok)
        return 0;

    for (role checked = 0; checked < ROLE_TOTAL; checked++)
        check_role(&loaded, checked);
    return 0;
}
