#include "tui/control_sequence.h"

enum { MOST_NUMBERS = 3, LARGEST_NUMBER = 99999 };

/* The old X10 mouse report is Esc [ M and then a byte each for the button, the column and the row,
 * with an offset added. */
enum { X10_LENGTH = 6, X10_OFFSET = 32 };

/* These are bits for the keys that are held down with a special key. */
enum { WITH_ALT = 2, WITH_CONTROL = 4 };

/* A mouse report adds bits for Shift, Alt and Ctrl to the number of the button. */
enum { MOUSE_MODIFIERS = 4 | 8 | 16, LEFT_BUTTON = 0, WHEEL_UP = 64, WHEEL_DOWN = 65 };

typedef struct {
    bool is_ss3; /* it starts with Esc O, not with Esc [ */
    int numbers[MOST_NUMBERS];
    size_t separators; /* how many semicolons it has */
    int mark;  /* the last byte that is neither a digit nor a semicolon, such as the mouse's < */
    int final; /* the byte that ends it */
} sequence;

/* Releases, drags and other buttons mean nothing. Terminals count from 1. */
static event mouse_event(int button, int column, int row) {
    switch (button & ~MOUSE_MODIFIERS) {
    case LEFT_BUTTON:
        if (column < 1 || row < 1)
            return (event){0};
        return (event){.key = PRESS_CLICK, .x = column - 1, .y = row - 1};
    case WHEEL_UP:
        return (event){.key = PRESS_WHEEL_UP};
    case WHEEL_DOWN:
        return (event){.key = PRESS_WHEEL_DOWN};
    default:
        return (event){0};
    }
}

/* Returns the key of a sequence such as Esc [ 3 ~. Terminals differ on Home and End. */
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

/* Returns the key of a sequence such as Esc [ A. */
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

/* Returns what a key means with other keys held down. xterm's code for those is 1 more than their
 * bits. */
static int modified_key(int key, int code) {
    const int held = code - 1;
    if (held <= 0)
        return key;
    if (key == PRESS_HOME || key == PRESS_END || key == PRESS_BACK_TAB)
        return key;
    if (held & (WITH_ALT | WITH_CONTROL))
        return key_by_word(key);
    return 0;
}

static int key_of(const sequence *parsed) {
    const int *const numbers = parsed->numbers;
    if (parsed->mark || parsed->separators > 1)
        return 0;
    if (parsed->is_ss3 && parsed->final == 'M')
        return PRESS_ENTER;

    /* rxvt spells Ctrl with a small letter or with ^. */
    if (parsed->is_ss3 && parsed->final == 'c')
        return PRESS_WORD_RIGHT;
    if (parsed->is_ss3 && parsed->final == 'd')
        return PRESS_WORD_LEFT;
    if (parsed->final == '^')
        return modified_key(numbered_key(numbers[0]), 1 + WITH_CONTROL);

    if (parsed->final == '~')
        return modified_key(numbered_key(numbers[0]), numbers[1]);
    const int last_number = numbers[parsed->separators];
    return modified_key(lettered_key(parsed->final), last_number);
}

static event event_of(const sequence *parsed) {
    const bool is_mouse_press = parsed->mark == '<' && parsed->final == 'M';
    if (is_mouse_press)
        return mouse_event(parsed->numbers[0], parsed->numbers[1], parsed->numbers[2]);
    return (event){.key = key_of(parsed)};
}

static void take_parameter(sequence *parsed, int byte) {
    if (byte == ';') {
        parsed->separators++;
    } else if (byte < '0' || byte > '9') {
        parsed->mark = byte;
    } else if (parsed->separators < MOST_NUMBERS) {
        int *const number = &parsed->numbers[parsed->separators];
        *number = MIN(*number * 10 + byte - '0', LARGEST_NUMBER);
    }
}

static size_t read_x10_mouse(const unsigned char *bytes, size_t size, event *next) {
    if (size < X10_LENGTH)
        return 0;

    *next = mouse_event(bytes[3] - X10_OFFSET, bytes[4] - X10_OFFSET, bytes[5] - X10_OFFSET);
    return X10_LENGTH;
}

/* The Linux console sends F1 to F5 as Esc [ [ and a letter from A to E. */
static size_t read_console_key(const unsigned char *bytes, size_t size, event *next) {
    enum { LETTER = 3, LENGTH = 4 };
    if (size < LENGTH)
        return 0;

    /* An escape in place of the letter belongs to the next key. */
    if (bytes[LETTER] == PRESS_ESCAPE)
        return LENGTH - 1;
    if (bytes[LETTER] == 'A')
        next->key = PRESS_F1;
    return LENGTH;
}

size_t control_sequence_read(const unsigned char *bytes, size_t size, event *next) {
    *next = (event){0};
    sequence parsed = {.is_ss3 = bytes[1] == 'O'};
    if (!parsed.is_ss3 && size > 2) {
        if (bytes[2] == 'M')
            return read_x10_mouse(bytes, size, next);
        if (bytes[2] == '[')
            return read_console_key(bytes, size, next);
    }

    for (size_t i = 2; i < size; i++) {
        const int byte = bytes[i];
        const bool is_another_key = byte < ' ' || byte > '~';
        if (is_another_key)
            return i;

        /* rxvt ends a key with $ if Shift is held down. */
        const bool is_rxvt_shift = byte == '$' && !parsed.mark && !parsed.separators;
        if (byte >= '@' || is_rxvt_shift) {
            parsed.final = byte;
            *next = event_of(&parsed);
            return i + 1;
        }
        take_parameter(&parsed, byte);
    }
    return 0;
}
