#include "tui/editor.h"

#include <ctype.h>
#include <string.h>

#include "base/bytes.h"
#include "tui/keys.h"

/* This is what Ctrl-Y puts back. All editors share it, and cuts in a row add up. */
static struct {
    char text[MAX_FORMULA];
    bool growing; /* the last key was a cut, so another cut adds to the text */
} cut_text;

void editor_set(editor *self, const char *text, bool fresh) {
    snprintf(self->text, sizeof self->text, "%s", text);
    self->cursor = strlen(self->text);
    self->is_suggestion = fresh && self->cursor > 0;
    cut_text.growing = false;
}

static size_t previous_character(const editor *self, size_t offset) {
    if (offset == 0)
        return 0;

    offset--;
    while (offset > 0 && continues_character(self->text[offset]))
        offset--;
    return offset;
}

static size_t next_character(const editor *self, size_t offset) {
    if (!self->text[offset])
        return offset;

    offset++;
    while (continues_character(self->text[offset]))
        offset++;
    return offset;
}

static bool in_word(char byte) {
    const bool beyond_ascii = byte & 0x80;
    return beyond_ascii || isalnum((unsigned char)byte) || byte == '_';
}

static size_t word_start(const editor *self, size_t offset) {
    while (offset > 0 && in_word(self->text[offset - 1]))
        offset--;
    return offset;
}

static size_t previous_word_start(const editor *self, size_t offset) {
    while (offset > 0 && !in_word(self->text[offset - 1]))
        offset--;
    return word_start(self, offset);
}

static size_t next_word_end(const editor *self, size_t offset) {
    while (self->text[offset] && !in_word(self->text[offset]))
        offset++;
    while (in_word(self->text[offset]))
        offset++;
    return offset;
}

static bool is_full(const editor *self) {
    return strlen(self->text) + LONGEST_CHARACTER >= sizeof self->text;
}

/* Puts `size` bytes in place of those in [from, to), and the cursor after them. It does nothing if
 * the result would not fit. */
static void replace(editor *self, size_t from, size_t to, const char *text, size_t size) {
    const size_t length = strlen(self->text);
    if (length - (to - from) + size >= sizeof self->text)
        return;

    memmove(self->text + from + size, self->text + to, length - to + 1);
    memcpy(self->text + from, text, size);
    self->cursor = from + size;
}

static void erase_between(editor *self, size_t from, size_t to) {
    replace(self, from, to, "", 0);
}

static void insert_text(editor *self, const char *text) {
    const size_t from = self->is_suggestion ? 0 : self->cursor;
    if (text[0])
        replace(self, from, self->cursor, text, strlen(text));
    self->is_suggestion = false;
}

static void type_character(editor *self, int character) {
    insert_text(self, key_as_utf8(character).text);
}

static void type_paste(editor *self) {
    for (const int *character = paste_characters(); *character; character++) {
        /* A suggestion leaves room however long it is, since the first character replaces it. */
        if (!self->is_suggestion && is_full(self))
            return;
        if (key_is_text(*character))
            type_character(self, *character);
    }
}

/* Removes what lies between the cursor and `other`, and keeps it for Ctrl-Y. With `adding`, it
 * joins what was cut before. */
static void cut_to(editor *self, size_t other, bool adding) {
    const size_t from = MIN(other, self->cursor);
    const size_t to = MAX(other, self->cursor);
    const size_t size = to - from;
    cut_text.growing = adding || size > 0;
    if (!size)
        return;

    if (!adding || strlen(cut_text.text) + size >= sizeof cut_text.text)
        cut_text.text[0] = '\0';

    /* A cut to the left goes before the earlier cuts, and a cut to the right after them. */
    const size_t offset = other < self->cursor ? 0 : strlen(cut_text.text);
    char *const place = cut_text.text + offset;
    memmove(place + size, place, strlen(place) + 1);
    memcpy(place, self->text + from, size);
    erase_between(self, from, to);
}

/* Swaps the characters on either side of the cursor. At the end, it swaps the last two. */
static void transpose(editor *self) {
    const bool at_end = !self->text[self->cursor];
    const size_t middle = at_end ? previous_character(self, self->cursor) : self->cursor;
    if (middle == 0)
        return;

    const size_t from = previous_character(self, middle);
    const size_t to = next_character(self, middle);
    const short_text swapped = short_format("%.*s%.*s", (int)(to - middle), self->text + middle,
                                            (int)(middle - from), self->text + from);
    replace(self, from, to, swapped.text, strlen(swapped.text));
}

/* Returns false if the key is not one that moves the cursor. */
static bool move_cursor(editor *self, int key) {
    switch (key) {
    case PRESS_LEFT:
    case CONTROL('b'):
        self->cursor = previous_character(self, self->cursor);
        return true;
    case PRESS_RIGHT:
    case CONTROL('f'):
        self->cursor = next_character(self, self->cursor);
        return true;
    case PRESS_WORD_LEFT:
    case ALT('b'):
        self->cursor = previous_word_start(self, self->cursor);
        return true;
    case PRESS_WORD_RIGHT:
    case ALT('f'):
        self->cursor = next_word_end(self, self->cursor);
        return true;
    case PRESS_HOME:
    case CONTROL('a'):
        self->cursor = 0;
        return true;
    case PRESS_END:
    case CONTROL('e'):
        self->cursor = strlen(self->text);
        return true;
    default:
        return false;
    }
}

/* Returns false if the key is not one that changes the text. */
static bool change_text(editor *self, int key, bool after_cut) {
    const size_t cursor = self->cursor;
    switch (key) {
    case PRESS_BACKSPACE:
        erase_between(self, previous_character(self, cursor), cursor);
        return true;
    case PRESS_DELETE:
    case CONTROL('d'):
        erase_between(self, cursor, next_character(self, cursor));
        return true;
    case CONTROL('u'):
        cut_to(self, 0, after_cut);
        return true;
    case CONTROL('k'):
        cut_to(self, strlen(self->text), after_cut);
        return true;
    case CONTROL('w'):
        cut_to(self, word_start(self, previous_character(self, cursor)), after_cut);
        return true;
    case ALT(PRESS_BACKSPACE):
        cut_to(self, previous_word_start(self, cursor), after_cut);
        return true;
    case ALT('d'):
        cut_to(self, next_word_end(self, cursor), after_cut);
        return true;
    case CONTROL('y'):
        insert_text(self, cut_text.text);
        return true;
    case CONTROL('t'):
        transpose(self);
        return true;
    case PRESS_PASTE:
        type_paste(self);
        return true;
    default:
        if (!key_is_text(key))
            return false;
        type_character(self, key);
        return true;
    }
}

bool editor_key(editor *self, int key) {
    const bool after_cut = cut_text.growing;
    cut_text.growing = false;

    const bool taken = move_cursor(self, key) || change_text(self, key, after_cut);
    if (taken)
        self->is_suggestion = false;
    return taken;
}

/* Leaves out as much of the text's start as is needed to keep the cursor in sight. */
static void draw_before_cursor(const editor *self, pen *at) {
    char before[MAX_FORMULA];
    snprintf(before, sizeof before, "%.*s", (int)self->cursor, self->text);

    const int room = room_right(at) - 1;
    int width = text_width(before);
    size_t hidden = 0;
    while (before[hidden] && width >= room) {
        const size_t next = next_character(self, hidden);
        const short_text character = short_format("%.*s", (int)(next - hidden), before + hidden);
        width -= text_width(character.text);
        hidden = next;
    }

    const role style = self->is_suggestion ? SELECTED : TEXT;
    put(at, style, before + hidden);
}

void editor_draw(const editor *self, pen *at) {
    if (is_full(self))
        put(at, WARNING, "(full) ");
    draw_before_cursor(self, at);

    const size_t after = next_character(self, self->cursor);
    if (after == self->cursor) {
        put(at, SELECTED, " ");
    } else {
        say(at, SELECTED, "%.*s", (int)(after - self->cursor), self->text + self->cursor);
    }
    put(at, TEXT, self->text + after);
}
