#include "io/text/notes.h"

#include <stdarg.h>
#include <stdio.h>

void note_add(note_list *notes, const char *format, ...) {
    if (notes->count == MOST_NOTES) return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(notes->text[notes->count++], sizeof notes->text[0], format, arguments);
    va_end(arguments);
}
