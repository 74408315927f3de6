/* Keys and mouse events, and their names in --keys and on the help screen. */
#ifndef RETECS_TUI_KEYS_H
#define RETECS_TUI_KEYS_H

#include "base/base.h"
#include "base/number.h"
#include "tui/paste.h"

/* Anything below KEYS_START is a Unicode character. */
enum {
    PRESS_TAB = '\t',
    PRESS_ENTER = '\n',
    PRESS_ESCAPE = 27,
    PRESS_BACKSPACE = 127,
    KEYS_START = 0x110000,
    PRESS_UP,
    PRESS_DOWN,
    PRESS_LEFT,
    PRESS_RIGHT,
    PRESS_PAGE_UP,
    PRESS_PAGE_DOWN,
    PRESS_HOME,
    PRESS_END,
    PRESS_DELETE,
    PRESS_BACK_TAB,
    PRESS_F1,
    PRESS_CLICK,
    PRESS_WHEEL_UP,
    PRESS_WHEEL_DOWN,
    PRESS_RESIZE,
    PRESS_PASTE, /* paste_characters() has the text */
    PRESS_WORD_LEFT,
    PRESS_WORD_RIGHT,
    REPORT_BACKGROUND, /* the terminal has reported its background; the decoder has the colour */
    ALT_KEYS_START = 0x200000
};

#define CONTROL(letter) ((letter)&0x1F)
#define ALT(character) (ALT_KEYS_START + (character))

typedef struct {
    int key;
    int x, y; /* of a click */
} event;

/* Takes one event from a script such as "ll<Enter>/boot<C-u><Click:10,5>", and moves past it. */
bool event_parse(const char **script, event *next, retecs_error *error);
/* Returns an event as a script spells it. A paste's text is not part of that. */
short_text event_name(event happened);

/* Tells whether a key is a character that can be typed into a text. */
bool key_is_text(int key);
/* Encodes a key for which key_is_text holds. */
short_text key_as_utf8(int key);
/* Tells whether a key is a paste, an Alt-key or a move by words. Only a dialog that takes text gets
 * these. */
bool key_is_for_editors(int key);
/* Returns what a special key becomes with Ctrl or Alt, which make it act on whole words; 0 if it
 * becomes nothing. */
int key_by_word(int key);

#endif
