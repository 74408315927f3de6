#include "tui/sequences.h"

enum { MOST_NUMBERS = 3, LARGEST_NUMBER = 99999, X10_LENGTH = 6, X10_OFFSET = 32 };
enum { WITH_ALT = 2, WITH_CONTROL = 4, MOUSE_MODIFIERS = 4 | 8 | 16, LEFT_BUTTON = 0, WHEEL_UP = 64, WHEEL_DOWN = 65 };

typedef struct {
    int numbers[MOST_NUMBERS];
    size_t separators;
    int mark; /* the last byte that is neither a digit nor a semicolon, such as the mouse's < */
    int final;
} sequence;

/* Releases, drags and other buttons mean nothing. Terminals count from 1. */
static event mouse_event(int button, int column, int row) {
    switch (button & ~MOUSE_MODIFIERS) {
    case LEFT_BUTTON: return (event){column > 0 && row > 0 ? PRESS_CLICK : 0, column - 1, row - 1};
    case WHEEL_UP: return (event){.key = PRESS_WHEEL_UP};
    case WHEEL_DOWN: return (event){.key = PRESS_WHEEL_DOWN};
    default: return (event){0};
    }
}

static int numbered_key(int number) {
    switch (number) {
    case 1:
    case 7: return PRESS_HOME;
    case 4:
    case 8: return PRESS_END;
    case 3: return PRESS_DELETE;
    case 5: return PRESS_PAGE_UP;
    case 6: return PRESS_PAGE_DOWN;
    case 11: return PRESS_F1;
    case 200: return PRESS_PASTE;
    default: return 0;
    }
}

static int lettered_key(int letter) {
    switch (letter) {
    case 'A': return PRESS_UP;
    case 'B': return PRESS_DOWN;
    case 'C': return PRESS_RIGHT;
    case 'D': return PRESS_LEFT;
    case 'H': return PRESS_HOME;
    case 'F': return PRESS_END;
    case 'P': return PRESS_F1;
    case 'Z': return PRESS_BACK_TAB;
    default: return 0;
    }
}

/* xterm's code for the keys held down is 1 more than their bits. */
static int modified_key(int key, int code) {
    if (code <= 1 || key == PRESS_HOME || key == PRESS_END || key == PRESS_BACK_TAB) return key;
    return (code - 1) & (WITH_ALT | WITH_CONTROL) ? key_by_word(key) : 0;
}

static event meaning_of(const sequence *read, bool is_ss3) {
    const int *const numbers = read->numbers;
    if (read->mark == '<' && read->final == 'M') return mouse_event(numbers[0], numbers[1], numbers[2]);
    if (read->mark || read->separators > 1) return (event){0};
    if (is_ss3 && read->final == 'M') return (event){.key = PRESS_ENTER};
    /* rxvt spells Ctrl with a small letter or with ^. */
    if (is_ss3 && (read->final == 'c' || read->final == 'd'))
        return (event){.key = read->final == 'c' ? PRESS_WORD_RIGHT : PRESS_WORD_LEFT};
    if (read->final == '^') return (event){.key = modified_key(numbered_key(numbers[0]), 1 + WITH_CONTROL)};
    if (read->final == '~') return (event){.key = modified_key(numbered_key(numbers[0]), numbers[1])};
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

size_t sequence_read(const unsigned char *bytes, size_t size, event *next) {
    const bool is_ss3 = bytes[1] == 'O';
    *next = (event){0};
    if (!is_ss3 && size > 2 && bytes[2] == 'M') {
        if (size < X10_LENGTH) return 0;
        *next = mouse_event(bytes[3] - X10_OFFSET, bytes[4] - X10_OFFSET, bytes[5] - X10_OFFSET);
        return X10_LENGTH;
    }
    if (!is_ss3 && size > 2 && bytes[2] == '[') { /* F1 to F5 on the Linux console */
        if (size < 4) return 0;
        next->key = bytes[3] == 'A' ? PRESS_F1 : 0;
        return bytes[3] == PRESS_ESCAPE ? 3 : 4;
    }
    sequence read = {0};
    for (size_t at = 2; at < size; at++) {
        const int byte = bytes[at];
        if (byte < ' ' || byte > '~') return at; /* broken off by another key */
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
