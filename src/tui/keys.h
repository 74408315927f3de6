/* Keys and mouse events, and their names in --keys and on the help screen. */
#ifndef RETECS_TUI_KEYS_H
#define RETECS_TUI_KEYS_H

#include "base/base.h"
#include "base/number.h"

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
    PRESS_PASTE, /* the text is in paste.h */
    PRESS_WORD_LEFT,
    PRESS_WORD_RIGHT,
    REPORT_BACKGROUND, /* the terminal has told its colour, which is in the decoder */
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
/* What event_parse takes for this event; a paste's text is not part of it. */
short_text event_name(event happened);
bool key_is_text(int key);
/* A paste, an Alt-key or a move by words: only a dialog that takes text gets these. */
bool key_is_for_editors(int key);
/* What Ctrl or Alt makes of a special key; 0 if nothing. */
int key_by_word(int key);

void paste_begin(void);
/* Line ends and tabs become spaces, but line ends at the very end are dropped, as are other
 * controls. */
void paste_add(int character);
/* Unicode characters, ended by 0. Of a long paste there is as much as fills any editor. */
const int *paste_characters(void);

#endif
