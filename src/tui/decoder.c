#include "tui/decoder.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "tui/control_sequence.h"
#include "tui/paste.h"

/* These are the seconds of silence after which the rest is no longer awaited. What looks like the
 * start of a sequence may have been an Alt-key, so typing must soon count again. The start of a
 * paste is beyond doubt, so its end may take longer. */
static const double SEQUENCE_TIMEOUT = 0.5, PASTE_TIMEOUT = 3;

/* Each read_ function returns how many bytes it took, or 0 if it needs more. Where it leaves the
 * key at 0, the bytes make no event. */

static size_t read_character(const unsigned char *bytes, size_t size, int *character) {
    const size_t incomplete = (size_t)-2;
    const size_t malformed = (size_t)-1;
    wchar_t wide = 0;
    mbstate_t state = {0};
    const size_t length = mbrtowc(&wide, (const char *)bytes, size, &state);

    *character = 0;
    if (length == incomplete)
        return 0;
    if (length == malformed)
        return 1;
    if (wide < KEYS_START)
        *character = (int)wide;
    return MAX(length, 1); /* mbrtowc gives a NUL the length 0 */
}

static size_t read_plain_key(const unsigned char *bytes, size_t size, int *key) {
    const size_t length = read_character(bytes, size, key);
    if (*key == '\b')
        *key = PRESS_BACKSPACE;
    if (*key == '\r')
        *key = PRESS_ENTER;
    return length;
}

static bool opens_sequence(int byte) {
    return byte == '[' || byte == 'O';
}

static bool is_one_of(int byte, const char *choices) {
    return byte != '\0' && strchr(choices, byte);
}

/* Tells whether a sequence reports the mouse or the window's focus, and not a key. */
static bool is_report(const unsigned char *sequence, size_t size) {
    return size > 2 && sequence[1] == '[' && is_one_of(sequence[2], "<MIO");
}

/* The first escape is the Esc key, unless a special key follows: rxvt and macOS send Alt with such
 * a key in this way. */
static size_t read_two_escapes(const unsigned char *bytes, size_t size, event *next) {
    if (size == 2)
        return 0;

    if (opens_sequence(bytes[2])) {
        const size_t length = control_sequence_read(bytes + 1, size - 1, next);
        if (!length)
            return 0;
        if (!is_report(bytes + 1, size - 1) && next->key != PRESS_PASTE) {
            next->key = key_by_word(next->key);
            return 1 + length;
        }
    }
    *next = (event){.key = PRESS_ESCAPE};
    return 1;
}

/* An escape before a plain key stands for Alt. */
static size_t read_alt_key(const unsigned char *bytes, size_t size, event *next) {
    int key;
    const size_t length = read_plain_key(bytes + 1, size - 1, &key);
    next->key = ALT(key);
    return length ? 1 + length : 0;
}

/* The sequence that opens a paste makes no event. That comes when the paste is whole. */
static size_t read_sequence(decoder *self, const unsigned char *bytes, size_t size, event *next) {
    const size_t length = control_sequence_read(bytes, size, next);
    if (next->key == PRESS_PASTE) {
        next->key = 0;
        self->state = IN_PASTE;
        paste_begin();
    }
    return length;
}

static size_t read_key(decoder *self, const unsigned char *bytes, size_t size, event *next) {
    if (bytes[0] != PRESS_ESCAPE)
        return read_plain_key(bytes, size, &next->key);
    if (size == 1)
        return 0;
    if (bytes[1] == PRESS_ESCAPE)
        return read_two_escapes(bytes, size, next);
    if (opens_sequence(bytes[1]))
        return read_sequence(self, bytes, size, next);

    /* These open the control strings OSC, DCS, SOS, PM and APC. */
    if (is_one_of(bytes[1], "]PX^_")) {
        self->state = IN_STRING;
        snprintf(self->string, sizeof self->string, "%c", bytes[1]);
        return 2;
    }
    return read_alt_key(bytes, size, next);
}

/* Parses the terminal's answer about its background. That reads ]11;rgb:R/G/B, with one to four
 * hexadecimal digits for each channel. */
static bool parse_background(const char *text, uint32_t *rgb) {
    static const char start[] = "]11;rgb:";
    static const char channel_ends[] = {'/', '/', '\0'};
    if (strncmp(text, start, strlen(start)) != 0)
        return false;

    const char *rest = text + strlen(start);
    uint32_t colour = 0;
    for (size_t channel = 0; channel < COUNT_OF(channel_ends); channel++) {
        const size_t digits = strspn(rest, "0123456789abcdefABCDEF");
        if (digits < 1 || digits > 4 || rest[digits] != channel_ends[channel])
            return false;

        const unsigned long largest = (1UL << (4 * digits)) - 1;
        const unsigned long value = strtoul(rest, NULL, 16) * 255 / largest;
        colour = colour << 8 | (uint32_t)value;
        rest += digits + 1;
    }
    *rgb = colour;
    return true;
}

/* A string ends with a bell or with Esc and a backslash. Any other Esc breaks it off. */
static size_t read_string(decoder *self, const unsigned char *bytes, size_t size, event *next) {
    const bool is_escape = bytes[0] == PRESS_ESCAPE;
    if (!is_escape && bytes[0] != '\a') {
        const size_t length = strlen(self->string);
        snprintf(self->string + length, sizeof self->string - length, "%c", bytes[0]);
        return 1;
    }
    if (is_escape && size == 1)
        return 0;

    self->state = AMONG_KEYS;
    if (is_escape && bytes[1] != '\\')
        return read_key(self, bytes, size, next);
    if (parse_background(self->string, &self->background))
        next->key = REPORT_BACKGROUND;
    return is_escape ? 2 : 1;
}

static size_t read_pasted(decoder *self, const unsigned char *bytes, size_t size, event *next) {
    static const char end[] = "\033[201~";
    if (memcmp(bytes, end, MIN(size, strlen(end))) == 0) {
        if (size < strlen(end))
            return 0;
        self->state = AMONG_KEYS;
        next->key = PRESS_PASTE;
        return strlen(end);
    }

    int character;
    const size_t length = read_character(bytes, size, &character);
    if (length)
        paste_add(character);
    return length;
}

static void consume(decoder *self, size_t count) {
    self->size -= count;
    memmove(self->bytes, self->bytes + count, self->size);
}

static size_t read_in_state(decoder *self, const unsigned char *bytes, size_t size, event *next) {
    if (self->state == IN_PASTE)
        return read_pasted(self, bytes, size, next);
    if (self->state == IN_STRING)
        return read_string(self, bytes, size, next);
    return read_key(self, bytes, size, next);
}

/* A sequence that fills the buffer is too long to mean anything. Only its end must still be found,
 * so the start of a meaningless sequence takes its place. */
static void shorten_overlong_sequence(decoder *self) {
    static const unsigned char meaningless[] = {PRESS_ESCAPE, '[', '?'};
    memcpy(self->bytes, meaningless, sizeof meaningless);
    self->size = sizeof meaningless;
}

bool decoder_next(decoder *self, event *next) {
    size_t taken = 0;
    bool found = false;
    while (!found && taken < self->size) {
        *next = (event){0};
        const size_t length = read_in_state(self, self->bytes + taken, self->size - taken, next);
        if (!length)
            break;
        taken += length;
        found = next->key != 0;
    }

    consume(self, taken);
    if (self->size == sizeof self->bytes)
        shorten_overlong_sequence(self);
    return found;
}

static bool holds_only_escapes(const decoder *self) {
    if (self->state != AMONG_KEYS || self->size < 1 || self->size > 2)
        return false;
    return self->bytes[0] == PRESS_ESCAPE && self->bytes[self->size - 1] == PRESS_ESCAPE;
}

double decoder_timeout(const decoder *self, double escape_delay) {
    if (self->state == IN_PASTE)
        return MAX(PASTE_TIMEOUT, escape_delay);
    if (holds_only_escapes(self))
        return escape_delay;
    if (self->size || self->state == IN_STRING)
        return MAX(SEQUENCE_TIMEOUT, escape_delay);
    return -1;
}

bool decoder_give_up(decoder *self, event *next) {
    if (holds_only_escapes(self)) {
        *next = (event){.key = PRESS_ESCAPE};
        consume(self, 1);
        return true;
    }

    const bool was_in_paste = self->state == IN_PASTE;
    *next = (event){.key = was_in_paste ? PRESS_PASTE : 0};
    consume(self, self->size);
    self->state = AMONG_KEYS;
    return was_in_paste;
}
