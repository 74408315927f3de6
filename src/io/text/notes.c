#include "io/text/notes.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void note_add(note_list *notes, const char *format, ...) {
    if (notes->count == MOST_NOTES) return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(notes->text[notes->count++], sizeof notes->text[0], format, arguments);
    va_end(arguments);
}

void note_add_once(note_list *notes, const char *text) {
    for (size_t i = 0; i < notes->count; i++)
        if (strcmp(notes->text[i], text) == 0) return;
    note_add(notes, "%s", text);
}
