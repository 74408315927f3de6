#include "tui/paste.h"

#include "engine/settings/settings.h"

static struct {
    int characters[MAX_FORMULA + 1];
    size_t count;
    size_t line_ends; /* held back until more text follows */
    int previous;
} paste;

void paste_begin(void) {
    paste.characters[0] = 0;
    paste.count = 0;
    paste.line_ends = 0;
    paste.previous = 0;
}

static void append(int character) {
    if (paste.count == MAX_FORMULA)
        return;

    paste.characters[paste.count] = character;
    paste.count++;
    paste.characters[paste.count] = 0;
}

static void append_after_line_ends(int character) {
    for (size_t i = 0; i < paste.line_ends; i++)
        append(' ');
    paste.line_ends = 0;
    append(character);
}

void paste_add(int character) {
    /* A carriage return and the line feed after it are one line end. */
    const bool ends_line = character == '\r' || (character == '\n' && paste.previous != '\r');
    if (ends_line) {
        paste.line_ends++;
    } else if (character == '\t') {
        append_after_line_ends(' ');
    } else if (character >= ' ') {
        append_after_line_ends(character);
    }
    paste.previous = character;
}

const int *paste_characters(void) {
    return paste.characters;
}
