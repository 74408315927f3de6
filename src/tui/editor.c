#include "tui/editor.h"

#include <ctype.h>
#include <string.h>

#include "tui/keys.h"

enum { LONGEST_CHARACTER = 4 };

/* What Ctrl-Y puts back. All editors share it, and cuts in a row add up. */
static struct {
    char text[MAX_FORMULA];
    bool growing;
} cut_text;

void editor_set(editor *self, const char *text, bool fresh) {
    snprintf(self->text, sizeof self->text, "%s", text);
    self->cursor = strlen(self->text);
    cut_text.growing = false;
    self->fresh = fresh && self->cursor;
}

static size_t step_back(const editor *self, size_t at) {
    while (at > 0 && (self->text[--at] & 0xC0) == 0x80)
        continue;
    return at;
}

static size_t step_on(const editor *self, size_t at) {
    while (self->text[at] && (self->text[++at] & 0xC0) == 0x80)
        continue;
    return at;
}

static bool in_word(char byte) {
    return (byte & 0x80) || isalnum((unsigned char)byte) || byte == '_';
}

static size_t word_start(const editor *self, size_t at) {
    while (at > 0 && in_word(self->text[at - 1]))
        at--;
    return at;
}

static size_t word_back(const editor *self, size_t at) {
    while (at > 0 && !in_word(self->text[at - 1]))
        at--;
    return word_start(self, at);
}

static size_t word_on(const editor *self, size_t at) {
    while (self->text[at] && !in_word(self->text[at]))
        at++;
    while (in_word(self->text[at]))
        at++;
    return at;
}

static bool is_full(const editor *self) {
    return strlen(self->text) + LONGEST_CHARACTER >= sizeof self->text;
}

static void replace(editor *self, size_t from, size_t to, const char *text, size_t size) {
    const size_t length = strlen(self->text);
    if (length - (to - from) + size >= sizeof self->text)
        return;
    memmove(self->text + from + size, self->text + to, length - to + 1);
    memcpy(self->text + from, text, size);
    self->cursor = from + size;
}

static void insert_text(editor *self, const char *text, size_t size) {
    if (size)
        replace(self, self->fresh ? 0 : self->cursor, self->cursor, text, size);
    self->fresh = false;
}

static void type_character(editor *self, uint32_t code) {
    const size_t size = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    char bytes[LONGEST_CHARACTER];
    for (size_t i = size - 1; i > 0; i--, code >>= 6)
        bytes[i] = (char)(0x80 | (code & 0x3F));
    bytes[0] = (char)(size == 1 ? code : (0xF00U >> size & 0xFF) | code);
    insert_text(self, bytes, size);
}

static void type_paste(editor *self) {
    for (const int *each = paste_characters(); *each && (self->fresh || !is_full(self)); each++) {
        if (key_is_text(*each))
            type_character(self, (uint32_t)*each);
    }
}

/* Removes what lies between the cursor and `other`. */
static void cut_to(editor *self, size_t other, bool adding) {
    const size_t from = MIN(other, self->cursor);
    const size_t size = MAX(other, self->cursor) - from;
    cut_text.growing = adding || size;
    if (!size)
        return;
    if (!adding || strlen(cut_text.text) + size >= sizeof cut_text.text)
        cut_text.text[0] = '\0';
    char *const place = cut_text.text + (other < self->cursor ? 0 : strlen(cut_text.text));
    memmove(place + size, place, strlen(place) + 1);
    memcpy(place, self->text + from, size);
    replace(self, from, from + size, "", 0);
}

/* Swaps the characters on either side of the cursor; at the end, the last two. */
static void transpose(editor *self) {
    const size_t middle = self->text[self->cursor] ? self->cursor : step_back(self, self->cursor);
    const size_t from = step_back(self, middle);
    const size_t to = step_on(self, middle);
    const short_text swapped = short_format("%.*s%.*s", (int)(to - middle), self->text + middle,
                                            (int)(middle - from), self->text + from);
    if (middle)
        replace(self, from, to, swapped.text, strlen(swapped.text));
}

bool editor_key(editor *self, int key) {
    const size_t at = self->cursor;
    const size_t end = strlen(self->text);
    const bool after_cut = cut_text.growing;
    cut_text.growing = false;
    switch (key) {
    case PRESS_LEFT:
    case CONTROL('b'):
        self->cursor = step_back(self, at);
        break;
    case PRESS_RIGHT:
    case CONTROL('f'):
        self->cursor = step_on(self, at);
        break;
    case PRESS_WORD_LEFT:
    case ALT('b'):
        self->cursor = word_back(self, at);
        break;
    case PRESS_WORD_RIGHT:
    case ALT('f'):
        self->cursor = word_on(self, at);
        break;
    case PRESS_HOME:
    case CONTROL('a'):
        self->cursor = 0;
        break;
    case PRESS_END:
    case CONTROL('e'):
        self->cursor = end;
        break;
    case PRESS_BACKSPACE:
        replace(self, step_back(self, at), at, "", 0);
        break;
    case PRESS_DELETE:
    case CONTROL('d'):
        replace(self, at, step_on(self, at), "", 0);
        break;
    case CONTROL('u'):
        cut_to(self, 0, after_cut);
        break;
    case CONTROL('k'):
        cut_to(self, end, after_cut);
        break;
    case CONTROL('w'):
        cut_to(self, word_start(self, step_back(self, at)), after_cut);
        break;
    case ALT(PRESS_BACKSPACE):
        cut_to(self, word_back(self, at), after_cut);
        break;
    case ALT('d'):
        cut_to(self, word_on(self, at), after_cut);
        break;
    case CONTROL('y'):
        insert_text(self, cut_text.text, strlen(cut_text.text));
        break;
    case CONTROL('t'):
        transpose(self);
        break;
    case PRESS_PASTE:
        type_paste(self);
        break;
    default:
        if (!key_is_text(key))
            return false;
        type_character(self, (uint32_t)key);
    }
    self->fresh = false;
    return true;
}

void editor_draw(const editor *self, pen *at) {
    if (is_full(self))
        put(at, WARNING, "(full) ");
    char before[MAX_FORMULA];
    snprintf(before, sizeof before, "%.*s", (int)self->cursor, self->text);
    size_t hidden = 0;
    for (int width = text_width(before); before[hidden] && width >= room_right(at) - 1;) {
        const size_t next = step_on(self, hidden);
        width -= text_width(short_format("%.*s", (int)(next - hidden), before + hidden).text);
        hidden = next;
    }
    put(at, self->fresh ? SELECTED : TEXT, before + hidden);
    const size_t after = step_on(self, self->cursor);
    say(at, SELECTED, "%.*s%s", (int)(after - self->cursor), self->text + self->cursor,
        after == self->cursor ? " " : "");
    put(at, TEXT, self->text + after);
}
