#include "io/text/notes.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void note_add(note_list *notes, const char *format, ...) {
    if (notes->count == MOST_NOTES)
        return;

    va_list arguments;
    va_start(arguments, format);
    vsnprintf(notes->text[notes->count], sizeof notes->text[0], format, arguments);
    va_end(arguments);
    notes->is_warning[notes->count] = false;
    notes->count++;
}

static void add_once(note_list *notes, const char *text, bool is_warning) {
    for (size_t i = 0; i < notes->count; i++) {
        if (strcmp(notes->text[i], text) == 0)
            return;
    }
    if (notes->count == MOST_NOTES)
        return;
    note_add(notes, "%s", text);
    notes->is_warning[notes->count - 1] = is_warning;
}

void warning_add_once(note_list *notes, const char *format, ...) {
    char text[sizeof notes->text[0]];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    add_once(notes, text, true);
}

void notes_merge(note_list *to, const note_list *from) {
    for (size_t i = 0; i < from->count; i++)
        add_once(to, from->text[i], from->is_warning[i]);
}

note_line note_in_list(const note_list *notes, size_t index) {
    const char *const prefix = notes->is_warning[index] ? "warning: " : "";
    note_line line;
    snprintf(line.text, sizeof line.text, "%s%s", prefix, notes->text[index]);
    return line;
}
