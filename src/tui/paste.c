#include "tui/paste.h"

#include "engine/settings.h"

static struct {
    int characters[MAX_FORMULA + 1];
    size_t count;
    size_t line_ends; /* held back until more text follows */
    int previous;
} paste;

void paste_begin(void) {
    paste.count = paste.line_ends = 0;
    paste.characters[0] = paste.previous = 0;
}

static void append(int character) {
    if (paste.count == MAX_FORMULA) return;
    paste.characters[paste.count++] = character;
    paste.characters[paste.count] = 0;
}

void paste_add(int character) {
    if (character == '\r' || character == '\n') {
        paste.line_ends += character == '\r' || paste.previous != '\r';
    } else if (character == '\t' || character >= ' ') {
        for (; paste.line_ends; paste.line_ends--) append(' ');
        append(character == '\t' ? ' ' : character);
    }
    paste.previous = character;
}

const int *paste_characters(void) {
    return paste.characters;
}
