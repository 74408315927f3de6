#include "tui/editor.h"

#include <ctype.h>
#include <string.h>

#include "tui/keys.h"

void editor_set(editor *self, const char *text, bool fresh) {
    snprintf(self->text, sizeof self->text, "%s", text);
    self->cursor = strlen(self->text);
    self->fresh = fresh && self->cursor;
}

static size_t step_back(const editor *self, size_t at) {
    while (at > 0 && (self->text[--at] & 0xC0) == 0x80) continue;
    return at;
}

static size_t step_on(const editor *self, size_t at) {
    while (self->text[at] && (self->text[++at] & 0xC0) == 0x80) continue;
    return at;
}

static size_t word_start(const editor *self, size_t at) {
    while (at > 0 && (isalnum((unsigned char)self->text[at - 1]) || self->text[at - 1] == '_')) at--;
    return at;
}

static void replace(editor *self, size_t from, size_t to, const char *text, size_t size) {
    const size_t length = strlen(self->text);
    if (length - (to - from) + size >= sizeof self->text) return;
    memmove(self->text + from + size, self->text + to, length - to + 1);
    memcpy(self->text + from, text, size);
    self->cursor = from + size;
}

static void type_character(editor *self, uint32_t code) {
    const size_t size = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    char bytes[4];
    for (size_t i = size - 1; i > 0; i--, code >>= 6) bytes[i] = (char)(0x80 | (code & 0x3F));
    bytes[0] = (char)(size == 1 ? code : (0xF00U >> size & 0xFF) | code);
    replace(self, self->fresh ? 0 : self->cursor, self->cursor, bytes, size);
}

bool editor_key(editor *self, int key) {
    const size_t at = self->cursor, end = strlen(self->text);
    switch (key) {
    case PRESS_LEFT: self->cursor = step_back(self, at); break;
    case PRESS_RIGHT: self->cursor = step_on(self, at); break;
    case PRESS_HOME:
    case CONTROL('a'): self->cursor = 0; break;
    case PRESS_END:
    case CONTROL('e'): self->cursor = end; break;
    case PRESS_BACKSPACE: replace(self, step_back(self, at), at, "", 0); break;
    case PRESS_DELETE: replace(self, at, step_on(self, at), "", 0); break;
    case CONTROL('u'): replace(self, 0, at, "", 0); break;
    case CONTROL('k'): replace(self, at, end, "", 0); break;
    case CONTROL('w'): replace(self, word_start(self, step_back(self, at)), at, "", 0); break;
    default:
        if (!key_is_text(key)) return false;
        type_character(self, (uint32_t)key);
    }
    self->fresh = false;
    return true;
}

void editor_complete(editor *self, name_list names, bool insert, char *matches, size_t size) {
    const size_t start = self->fresh ? self->cursor : word_start(self, self->cursor), typed = self->cursor - start;
    const char *first = NULL;
    size_t common = 0;
    matches[0] = '\0';
    for (size_t i = 0; names(i); i++) {
        const char *const name = names(i);
        if (strncmp(name, self->text + start, typed) != 0) continue;
        if (!first) {
            first = name;
            common = strlen(name);
        }
        while (strncmp(name, first, common) != 0) common--;
        text_append(matches, size, "%s%s", matches[0] ? " " : "", name);
    }
    if (insert && first && typed) replace(self, start, self->cursor, first, common);
}

void editor_draw(const editor *self, pen *at) {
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
