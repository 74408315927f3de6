#include "tui/keys.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/bytes.h"
#include "base/strings.h"
#include "io/text/text.h"

enum { FURTHEST_CLICK = 9999 };

/* Where a key has several names, the first is the one that event_name gives. */
static const struct {
    const char *name;
    int key;
} named_keys[] = {
    {"Enter", PRESS_ENTER},
    {"Esc", PRESS_ESCAPE},
    {"Tab", PRESS_TAB},
    {"BackTab", PRESS_BACK_TAB},
    {"Space", ' '},
    {"Backspace", PRESS_BACKSPACE},
    {"Del", PRESS_DELETE},
    {"Up", PRESS_UP},
    {"Down", PRESS_DOWN},
    {"Left", PRESS_LEFT},
    {"Right", PRESS_RIGHT},
    {"PgUp", PRESS_PAGE_UP},
    {"PgDn", PRESS_PAGE_DOWN},
    {"Home", PRESS_HOME},
    {"End", PRESS_END},
    {"F1", PRESS_F1},
    {"WheelUp", PRESS_WHEEL_UP},
    {"WheelDown", PRESS_WHEEL_DOWN},
    {"C-Left", PRESS_WORD_LEFT},
    {"C-Right", PRESS_WORD_RIGHT},
    {"C-Del", ALT('d')},
    {"A-Left", PRESS_WORD_LEFT},
    {"A-Right", PRESS_WORD_RIGHT},
    {"A-Backspace", ALT(PRESS_BACKSPACE)},
    {"A-BS", ALT(PRESS_BACKSPACE)},
    {"Paste", PRESS_PASTE},
    {"lt", '<'},
    {"gt", '>'},
    {"CR", PRESS_ENTER},
    {"Escape", PRESS_ESCAPE},
    {"BS", PRESS_BACKSPACE},
    {"PageUp", PRESS_PAGE_UP},
    {"PageDown", PRESS_PAGE_DOWN},
};

static DEFINE_NAME_LIST(key_name_at, named_keys, .name)

static bool starts_ignoring_case(const char *text, const char *start) {
    return strncasecmp(text, start, strlen(start)) == 0;
}

/* Tells whether a name is a modifier, such as "C-", and one character. */
static bool has_modifier(const char *name, const char *modifier) {
    return starts_ignoring_case(name, modifier) && strlen(name) == strlen(modifier) + 1;
}

/* Parses "Click:X,Y". A number that is left out is 0. */
static bool parse_click(const char *name, event *next) {
    static const char start[] = "Click:";
    if (!starts_ignoring_case(name, start))
        return false;

    char *end;
    const unsigned long x = strtoul(name + strlen(start), &end, 10);
    unsigned long y = 0;
    if (*end == ',')
        y = strtoul(end + 1, &end, 10);
    if (*end)
        return false;

    next->key = PRESS_CLICK;
    next->x = (int)MIN(x, FURTHEST_CLICK);
    next->y = (int)MIN(y, FURTHEST_CLICK);
    return true;
}

/* Parses what stands between < and >. */
static bool parse_name(const char *name, event *next, retecs_error *error) {
    for (size_t i = 0; i < COUNT_OF(named_keys); i++) {
        if (strcasecmp(name, named_keys[i].name) == 0) {
            next->key = named_keys[i].key;
            return true;
        }
    }
    if (has_modifier(name, "C-")) {
        next->key = CONTROL(name[2]);
        return true;
    }
    if (has_modifier(name, "A-") || has_modifier(name, "M-")) {
        next->key = ALT(name[2]);
        return true;
    }
    if (parse_click(name, next))
        return true;

    /* The name is unknown. This search fails, with an error that suggests the nearest name. */
    size_t index;
    return name_find("key", name, key_name_at, &index, error);
}

/* Returns the length of the name if the text starts with one in angle brackets, and otherwise 0. A
 * name starts with a letter and has at least two characters. */
static size_t bracketed_name_length(const char *text) {
    if (text[0] != '<' || !isalpha((unsigned char)text[1]))
        return 0;

    const char *const name = text + 1;
    const size_t length =
        strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-:,");
    return length > 1 && name[length] == '>' ? length : 0;
}

static bool parse_key(const char **script, event *next, retecs_error *error) {
    const char *const text = *script;
    *next = (event){0};

    const size_t name_length = bracketed_name_length(text);
    if (name_length) {
        const short_text name = short_format("%.*s", (int)name_length, text + 1);
        *script += name_length + strlen("<>");
        return parse_name(name.text, next, error);
    }

    uint32_t code;
    const size_t length = utf8_decode(text, strnlen(text, LONGEST_CHARACTER), &code);
    *script += MAX(length, 1);
    next->key = code == '\r' ? PRESS_ENTER : (int)code;
    return true;
}

/* Takes what follows <Paste> as the latest paste, and moves past its end. */
static bool parse_pasted_text(const char **script, retecs_error *error) {
    static const char end[] = "</Paste>";
    paste_begin();
    while (!starts_ignoring_case(*script, end)) {
        if (!**script)
            return FAIL_USAGE(error, "<Paste> lacks its %s", end);

        event pasted;
        if (!parse_key(script, &pasted, error))
            return false;
        if (pasted.key >= KEYS_START)
            return FAIL_USAGE(error, "a paste can hold only text, <Enter> and <Tab>");
        paste_add(pasted.key);
    }
    *script += strlen(end);
    return true;
}

bool event_parse(const char **script, event *next, retecs_error *error) {
    if (!parse_key(script, next, error))
        return false;
    if (next->key == PRESS_PASTE)
        return parse_pasted_text(script, error);
    return true;
}

static size_t utf8_length(int character) {
    if (character < 0x80)
        return 1;
    if (character < 0x800)
        return 2;
    return character < 0x10000 ? 3 : 4;
}

short_text key_as_utf8(int key) {
    /* The first byte's high bits tell the length. Each further byte carries six bits. */
    static const int length_marks[] = {[1] = 0, [2] = 0xC0, [3] = 0xE0, [4] = 0xF0};
    const size_t length = utf8_length(key);

    short_text encoded = {""};
    int bits = key;
    for (size_t i = length - 1; i > 0; i--) {
        encoded.text[i] = (char)(0x80 | (bits & 0x3F));
        bits >>= 6;
    }
    encoded.text[0] = (char)(length_marks[length] | bits);
    return encoded;
}

short_text event_name(event happened) {
    const int key = happened.key;
    if (key == PRESS_CLICK)
        return short_format("<Click:%d,%d>", happened.x, happened.y);

    /* A space has a name, but reads better as itself. */
    if (key == ' ')
        return key_as_utf8(key);
    for (size_t i = 0; i < COUNT_OF(named_keys); i++) {
        if (named_keys[i].key == key)
            return short_format("<%s>", named_keys[i].name);
    }

    if (key >= CONTROL('a') && key <= CONTROL('z'))
        return short_format("<C-%c>", 'a' + key - CONTROL('a'));
    if (key >= ALT('a') && key <= ALT('z'))
        return short_format("<A-%c>", key - ALT_KEYS_START);
    if (key_is_text(key))
        return key_as_utf8(key);
    return (short_text){""};
}

bool key_is_for_editors(int key) {
    return key == PRESS_PASTE || key == PRESS_WORD_LEFT || key == PRESS_WORD_RIGHT ||
           key >= ALT_KEYS_START;
}

int key_by_word(int key) {
    switch (key) {
    case PRESS_LEFT:
        return PRESS_WORD_LEFT;
    case PRESS_RIGHT:
        return PRESS_WORD_RIGHT;
    case PRESS_DELETE:
        return ALT('d');
    default:
        return 0;
    }
}

bool key_is_text(int key) {
    const bool is_surrogate = key >= 0xD800 && key < 0xE000;
    return key < KEYS_START && !is_unprintable((uint32_t)key) && !is_surrogate;
}
