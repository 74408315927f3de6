/* Notes and warnings on standard error. */
#include <stdarg.h>

#include "cli/command.h"
#include "io/text/text.h"
#include "outside/outside.h"

void print_note(const char *format, ...) {
    char text[4096];
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);

    fputs("retecs: ", stderr);
    write_plain(stderr, text);
    fputc('\n', stderr);
}

void print_notes(const char *about, const note_list *notes) {
    for (size_t i = 0; i < notes->count; i++) {
        const char *const kind = notes->is_warning[i] ? "warning" : "note";
        print_note("%s: %s: %s", kind, about, notes->text[i]);
    }
}

void warn_if_unrepeatable(const run_input *input, const retecs_settings *settings) {
    if (!uses_a_program(settings))
        return;
    const unrepeatable found = first_unrepeatable(input, settings);
    if (!found.cycle)
        return;

    char text[2 * MAX_FORMULA] = "";
    describe_unrepeatable(settings, found, text, sizeof text);
    print_note("warning: %s", text);
}
