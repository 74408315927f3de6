#include "tui/decoder.h"

#include <string.h>
#include <wchar.h>

#include "tui/paste.h"
#include "tui/sequences.h"

/* A sequence's start may have been an Alt-key, so typing must soon count again. A paste's start is beyond doubt. */
static const double SEQUENCE_PATIENCE = 0.5, PASTE_PATIENCE = 3;

/* Each reader returns how many bytes it took, or 0 if it needs more. A key of 0 is no event. */

static size_t read_character(const unsigned char *bytes, size_t size, int *character) {
    wchar_t wide = 0;
    const size_t length = mbrtowc(&wide, (const char *)bytes, size, &(mbstate_t){0});
    *character = length <= size && wide < KEYS_START ? (int)wide : 0;
    return length == (size_t)-2 ? 0 : length == (size_t)-1 ? 1 : MAX(length, 1);
}

static size_t read_plain_key(const unsigned char *bytes, size_t size, int *key) {
    const size_t length = read_character(bytes, size, key);
    if (*key == '\b') *key = PRESS_BACKSPACE;
    if (*key == '\r') *key = PRESS_ENTER;
    return length;
}

static bool opens_sequence(int byte) {
    return byte == '[' || byte == 'O';
}

/* The first is the Esc key, unless it is how rxvt and macOS put Alt before a special key. */
static size_t read_two_escapes(const unsigned char *bytes, size_t size, event *next) {
    if (size == 2) return 0;
    if (opens_sequence(bytes[2])) {
        const size_t length = sequence_read(bytes + 1, size - 1, next);
        if (!length) return 0;
        const bool is_report = bytes[2] == '[' && size > 3 && bytes[3] && strchr("<MIO", bytes[3]);
        if (!is_report && next->key != PRESS_PASTE) {
            next->key = key_by_word(next->key);
            return 1 + length;
        }
    }
    *next = (event){.key = PRESS_ESCAPE};
    return 1;
}

static size_t read_key(decoder *self, const unsigned char *bytes, size_t size, event *next) {
    if (bytes[0] != PRESS_ESCAPE) return read_plain_key(bytes, size, &next->key);
    if (size == 1) return 0;
    if (bytes[1] == PRESS_ESCAPE) return read_two_escapes(bytes, size, next);
    if (bytes[1] && strchr("]PX^_", bytes[1])) { /* OSC, DCS, SOS, PM and APC */
        self->state = IN_STRING;
        return 2;
    }
    if (!opens_sequence(bytes[1])) {
        const size_t length = read_plain_key(bytes + 1, size - 1, &next->key);
        next->key = ALT(next->key);
        return length ? 1 + length : 0;
    }
    const size_t length = sequence_read(bytes, size, next);
    if (next->key == PRESS_PASTE) {
        next->key = 0;
        self->state = IN_PASTE;
        paste_begin();
    }
    return length;
}

/* A string ends with a bell or with Esc and a backslash. Any other Esc breaks it off. */
static size_t skip_string(decoder *self, const unsigned char *bytes, size_t size, event *next) {
    if (bytes[0] == PRESS_ESCAPE && size == 1) return 0;
    if (bytes[0] == PRESS_ESCAPE || bytes[0] == '\a') self->state = AMONG_KEYS;
    if (bytes[0] != PRESS_ESCAPE) return 1;
    return bytes[1] == '\\' ? 2 : read_key(self, bytes, size, next);
}

static size_t read_pasted(decoder *self, const unsigned char *bytes, size_t size, event *next) {
    static const char end[] = "\033[201~";
    if (memcmp(bytes, end, MIN(size, strlen(end))) == 0) {
        if (size < strlen(end)) return 0;
        self->state = AMONG_KEYS;
        next->key = PRESS_PASTE;
        return strlen(end);
    }
    int character;
    const size_t length = read_character(bytes, size, &character);
    if (length) paste_add(character);
    return length;
}

static void consume(decoder *self, size_t count) {
    self->size -= count;
    memmove(self->bytes, self->bytes + count, self->size);
}

bool decoder_next(decoder *self, event *next) {
    size_t taken = 0;
    bool found = false;
    while (!found && taken < self->size) {
        *next = (event){0};
        const unsigned char *const bytes = self->bytes + taken;
        const size_t size = self->size - taken;
        const size_t length = self->state == IN_PASTE    ? read_pasted(self, bytes, size, next)
                              : self->state == IN_STRING ? skip_string(self, bytes, size, next)
                                                         : read_key(self, bytes, size, next);
        if (!length) break;
        taken += length;
        found = next->key != 0;
    }
    consume(self, taken);
    if (self->size == sizeof self->bytes) { /* too long to mean anything: keep only enough to find its end */
        memcpy(self->bytes, "\033[?", 3);
        self->size = 3;
    }
    return found;
}

static bool holds_only_escapes(const decoder *self) {
    return self->state == AMONG_KEYS && self->size && self->size <= 2 && self->bytes[0] == PRESS_ESCAPE &&
           self->bytes[self->size - 1] == PRESS_ESCAPE;
}

double decoder_patience(const decoder *self, double escape_delay) {
    if (self->state == IN_PASTE) return MAX(PASTE_PATIENCE, escape_delay);
    if (holds_only_escapes(self)) return escape_delay;
    return self->size || self->state == IN_STRING ? MAX(SEQUENCE_PATIENCE, escape_delay) : -1;
}

bool decoder_give_up(decoder *self, event *next) {
    const bool escape = holds_only_escapes(self);
    *next = (event){.key = escape ? PRESS_ESCAPE : self->state == IN_PASTE ? PRESS_PASTE : 0};
    consume(self, escape ? 1 : self->size);
    self->state = AMONG_KEYS;
    return next->key != 0;
}
