#include "tui/decoder.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "tui/keys.h"

/* ---- The control sequences (CSI and SS3) in which terminals send special keys and the mouse. */

enum { MOST_NUMBERS = 3, LARGEST_NUMBER = 99999, X10_LENGTH = 6, X10_OFFSET = 32 };
enum {
    WITH_ALT = 2,
    WITH_CONTROL = 4,
    MOUSE_MODIFIERS = 4 | 8 | 16,
    LEFT_BUTTON = 0,
    WHEEL_UP = 64,
    WHEEL_DOWN = 65
};

typedef struct {
    int numbers[MOST_NUMBERS];
    size_t separators;
    int mark; /* the last byte that is neither a digit nor a semicolon, such as the mouse's < */
    int final;
} sequence;

/* Releases, drags and other buttons mean nothing. Terminals count from 1. */
static event mouse_event(int button, int column, int row) {
    switch (button & ~MOUSE_MODIFIERS) {
    case LEFT_BUTTON:
        return (event){column > 0 && row > 0 ? PRESS_CLICK : 0, column - 1, row - 1};
    case WHEEL_UP:
        return (event){.key = PRESS_WHEEL_UP};
    case WHEEL_DOWN:
        return (event){.key = PRESS_WHEEL_DOWN};
    default:
        return (event){0};
    }
}

static int numbered_key(int number) {
    switch (number) {
    case 1:
    case 7:
        return PRESS_HOME;
    case 4:
    case 8:
        return PRESS_END;
    case 3:
        return PRESS_DELETE;
    case 5:
        return PRESS_PAGE_UP;
    case 6:
        return PRESS_PAGE_DOWN;
    case 11:
        return PRESS_F1;
    case 200:
        return PRESS_PASTE;
    default:
        return 0;
    }
}

static int lettered_key(int letter) {
    switch (letter) {
    case 'A':
        return PRESS_UP;
    case 'B':
        return PRESS_DOWN;
    case 'C':
        return PRESS_RIGHT;
    case 'D':
        return PRESS_LEFT;
    case 'H':
        return PRESS_HOME;
    case 'F':
        return PRESS_END;
    case 'P':
        return PRESS_F1;
    case 'Z':
        return PRESS_BACK_TAB;
    default:
        return 0;
    }
}

/* xterm's code for the keys held down is 1 more than their bits. */
static int modified_key(int key, int code) {
    if (code <= 1 || key == PRESS_HOME || key == PRESS_END || key == PRESS_BACK_TAB)
        return key;
    return (code - 1) & (WITH_ALT | WITH_CONTROL) ? key_by_word(key) : 0;
}

static event meaning_of(const sequence *read, bool is_ss3) {
    const int *const numbers = read->numbers;
    if (read->mark == '<' && read->final == 'M')
        return mouse_event(numbers[0], numbers[1], numbers[2]);
    if (read->mark || read->separators > 1)
        return (event){0};
    if (is_ss3 && read->final == 'M')
        return (event){.key = PRESS_ENTER};
    /* rxvt spells Ctrl with a small letter or with ^. */
    if (is_ss3 && (read->final == 'c' || read->final == 'd'))
        return (event){.key = read->final == 'c' ? PRESS_WORD_RIGHT : PRESS_WORD_LEFT};
    if (read->final == '^')
        return (event){.key = modified_key(numbered_key(numbers[0]), 1 + WITH_CONTROL)};
    if (read->final == '~')
        return (event){.key = modified_key(numbered_key(numbers[0]), numbers[1])};
    return (event){.key = modified_key(lettered_key(read->final), numbers[read->separators])};
}

static void take_parameter(sequence *read, int byte) {
    if (byte == ';') {
        read->separators++;
    } else if (byte < '0' || byte > '9') {
        read->mark = byte;
    } else if (read->separators < MOST_NUMBERS) {
        int *const number = &read->numbers[read->separators];
        *number = MIN(*number * 10 + byte - '0', LARGEST_NUMBER);
    }
}

/* `bytes` start with Esc and then [ or O. Returns the sequence's length, or 0 if its end has not
   come yet. The key is 0 where the sequence means nothing here, and PRESS_PASTE where it opens a
   paste. */
static size_t sequence_read(const unsigned char *bytes, size_t size, event *next) {
    const bool is_ss3 = bytes[1] == 'O';
    *next = (event){0};
    if (!is_ss3 && size > 2 && bytes[2] == 'M') {
        if (size < X10_LENGTH)
            return 0;
        *next = mouse_event(bytes[3] - X10_OFFSET, bytes[4] - X10_OFFSET, bytes[5] - X10_OFFSET);
        return X10_LENGTH;
    }
    if (!is_ss3 && size > 2 && bytes[2] == '[') { /* F1 to F5 on the Linux console */
        if (size < 4)
            return 0;
        next->key = bytes[3] == 'A' ? PRESS_F1 : 0;
        return bytes[3] == PRESS_ESCAPE ? 3 : 4;
    }
    sequence read = {0};
    for (size_t at = 2; at < size; at++) {
        const int byte = bytes[at];
        if (byte < ' ' || byte > '~')
            return at; /* broken off by another key */
        const bool rxvt_shift = byte == '$' && !read.mark && !read.separators;
        if (byte >= '@' || rxvt_shift) {
            read.final = byte;
            *next = meaning_of(&read, is_ss3);
            return at + 1;
        }
        take_parameter(&read, byte);
    }
    return 0;
}

/* ---- Turns the bytes from a terminal into events, however reads divide them. It never waits
   itself. Curses cannot do this: it blocks on some mouse reports, and gives unknown sequences as
   Esc and plain keys. */

/* A sequence's start may have been an Alt-key, so typing must soon count again. A paste's start is
 * beyond doubt. */
static const double SEQUENCE_TIMEOUT = 0.5, PASTE_TIMEOUT = 3;

/* Each reader returns how many bytes it took, or 0 if it needs more. A key of 0 is no event. */

static size_t read_character(const unsigned char *bytes, size_t size, int *character) {
    wchar_t wide = 0;
    const size_t length = mbrtowc(&wide, (const char *)bytes, size, &(mbstate_t){0});
    *character = length <= size && wide < KEYS_START ? (int)wide : 0;
    return length == (size_t)-2 ? 0 : length == (size_t)-1 ? 1 : MAX(length, 1);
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

/* The first is the Esc key, unless it is how rxvt and macOS put Alt before a special key. */
static size_t read_two_escapes(const unsigned char *bytes, size_t size, event *next) {
    if (size == 2)
        return 0;
    if (opens_sequence(bytes[2])) {
        const size_t length = sequence_read(bytes + 1, size - 1, next);
        if (!length)
            return 0;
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
    if (bytes[0] != PRESS_ESCAPE)
        return read_plain_key(bytes, size, &next->key);
    if (size == 1)
        return 0;
    if (bytes[1] == PRESS_ESCAPE)
        return read_two_escapes(bytes, size, next);
    if (bytes[1] && strchr("]PX^_", bytes[1])) { /* OSC, DCS, SOS, PM and APC */
        self->state = IN_STRING;
        snprintf(self->string, sizeof self->string, "%c", bytes[1]);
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

/* The answer to a question for the background: ]11;rgb:R/G/B, with one to four hexadecimal digits
 * for each. */
static bool parse_background(const char *text, uint32_t *rgb) {
    static const char start[] = "]11;rgb:";
    if (strncmp(text, start, strlen(start)) != 0)
        return false;
    const char *rest = text + strlen(start);
    uint32_t colour = 0;
    for (int channel = 0; channel < 3; channel++) {
        const size_t digits = strspn(rest, "0123456789abcdefABCDEF");
        if (digits < 1 || digits > 4 || rest[digits] != (channel < 2 ? '/' : '\0'))
            return false;
        const unsigned long largest = (1UL << 4 * digits) - 1;
        colour = colour << 8 | (uint32_t)(strtoul(rest, NULL, 16) * 255 / largest);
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

bool decoder_next(decoder *self, event *next) {
    size_t taken = 0;
    bool found = false;
    while (!found && taken < self->size) {
        *next = (event){0};
        const unsigned char *const bytes = self->bytes + taken;
        const size_t size = self->size - taken;
        const size_t length = self->state == IN_PASTE    ? read_pasted(self, bytes, size, next)
                              : self->state == IN_STRING ? read_string(self, bytes, size, next)
                                                         : read_key(self, bytes, size, next);
        if (!length)
            break;
        taken += length;
        found = next->key != 0;
    }
    consume(self, taken);
    if (self->size ==
        sizeof self->bytes) { /* too long to mean anything: keep only enough to find its end */
        memcpy(self->bytes, "\033[?", 3);
        self->size = 3;
    }
    return found;
}

static bool holds_only_escapes(const decoder *self) {
    return self->state == AMONG_KEYS && self->size && self->size <= 2 &&
           self->bytes[0] == PRESS_ESCAPE && self->bytes[self->size - 1] == PRESS_ESCAPE;
}

double decoder_timeout(const decoder *self, double escape_delay) {
    if (self->state == IN_PASTE)
        return MAX(PASTE_TIMEOUT, escape_delay);
    if (holds_only_escapes(self))
        return escape_delay;
    return self->size || self->state == IN_STRING ? MAX(SEQUENCE_TIMEOUT, escape_delay) : -1;
}

bool decoder_give_up(decoder *self, event *next) {
    const bool escape = holds_only_escapes(self);
    *next = (event){.key = escape ? PRESS_ESCAPE : self->state == IN_PASTE ? PRESS_PASTE : 0};
    consume(self, escape ? 1 : self->size);
    self->state = AMONG_KEYS;
    return next->key != 0;
}
