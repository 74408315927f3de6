#include "tui/keys.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/strings.h"
#include "engine/settings/settings.h"
#include "io/text/text.h"

/* ---- The text of the latest paste, as one line. A PRESS_PASTE event says that it is whole. */

static struct {
    int characters[MAX_FORMULA + 1];
    size_t count;
    size_t line_ends; /* held back until more text follows */
    int previous;
} paste;

void paste_begin(void) {
    paste.count = paste.line_ends = 0;
    paste.characters[0] = paste.previous = 0;
}

static void append(int character) {
    if (paste.count == MAX_FORMULA)
        return;
    paste.characters[paste.count++] = character;
    paste.characters[paste.count] = 0;
}

void paste_add(int character) {
    if (character == '\r' || character == '\n') {
        paste.line_ends += character == '\r' || paste.previous != '\r';
    } else if (character == '\t' || character >= ' ') {
        for (; paste.line_ends; paste.line_ends--)
            append(' ');
        append(character == '\t' ? ' ' : character);
    }
    paste.previous = character;
}

const int *paste_characters(void) {
    return paste.characters;
}

/* ---- Keys and mouse events, and their names in --keys and on the help screen. */

static const struct {
    const char *name;
    int key;
} named_keys[] = {{"Enter", PRESS_ENTER},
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
                  {"PageDown", PRESS_PAGE_DOWN}};

static DEFINE_NAME_LIST(key_name_at, named_keys, .name)

static bool parse_name(const char *name, event *next, retecs_error *error) {
    for (size_t i = 0; i < COUNT_OF(named_keys); i++) {
        next->key = named_keys[i].key;
        if (strcasecmp(name, named_keys[i].name) == 0)
            return true;
    }
    if (strlen(name) == 3 && strncasecmp(name, "C-", 2) == 0) {
        next->key = CONTROL(name[2]);
        return true;
    }
    if (strlen(name) == 3 && (strncasecmp(name, "A-", 2) == 0 || strncasecmp(name, "M-", 2) == 0)) {
        next->key = ALT(name[2]);
        return true;
    }
    if (strncasecmp(name, "Click:", 6) == 0) {
        char *end;
        const unsigned long x = strtoul(name + 6, &end, 10);
        const unsigned long y = *end == ',' ? strtoul(end + 1, &end, 10) : 0;
        *next = (event){PRESS_CLICK, (int)MIN(x, 9999), (int)MIN(y, 9999)};
        if (!*end)
            return true;
    }
    size_t index;
    return name_find("key", name, key_name_at, &index, error);
}

static bool parse_key(const char **script, event *next, retecs_error *error) {
    const char *const text = *script;
    *next = (event){0};
    if (text[0] == '<' && isalpha((unsigned char)text[1])) {
        const size_t length =
            strspn(text + 1, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-:,");
        if (length > 1 && text[1 + length] == '>') {
            *script += length + 2;
            return parse_name(short_format("%.*s", (int)length, text + 1).text, next, error);
        }
    }
    uint32_t code;
    const size_t length = utf8_decode(text, strnlen(text, 4), &code);
    *script += MAX(length, 1);
    next->key = code == '\r' ? PRESS_ENTER : (int)code;
    return true;
}

bool event_parse(const char **script, event *next, retecs_error *error) {
    static const char end[] = "</Paste>";
    if (!parse_key(script, next, error))
        return false;
    if (next->key != PRESS_PASTE)
        return true;
    paste_begin();
    while (strncasecmp(*script, end, strlen(end)) != 0) {
        event pasted;
        if (!**script)
            return FAIL_USAGE(error, "<Paste> lacks its %s", end);
        if (!parse_key(script, &pasted, error))
            return false;
        if (pasted.key >= KEYS_START)
            return FAIL_USAGE(error, "a paste can hold only text, <Enter> and <Tab>");
        paste_add(pasted.key);
    }
    *script += strlen(end);
    return true;
}

short_text event_name(event happened) {
    const int key = happened.key;
    if (key == PRESS_CLICK)
        return short_format("<Click:%d,%d>", happened.x, happened.y);
    for (size_t i = 0; key != ' ' && i < COUNT_OF(named_keys); i++) {
        if (named_keys[i].key == key)
            return short_format("<%s>", named_keys[i].name);
    }
    if (key >= CONTROL('a') && key <= CONTROL('z'))
        return short_format("<C-%c>", key + 'a' - 1);
    if (key >= ALT('a') && key <= ALT('z'))
        return short_format("<A-%c>", key - ALT_KEYS_START);
    short_text name = {""};
    if (!key_is_text(key))
        return name;
    static const int leads[] = {0, 0xC0, 0xE0, 0xF0};
    const int more = (key >= 0x80) + (key >= 0x800) + (key >= 0x10000);
    name.text[0] = (char)(leads[more] | key >> 6 * more);
    for (int i = 1; i <= more; i++)
        name.text[i] = (char)(0x80 | (key >> 6 * (more - i) & 0x3F));
    return name;
}

bool key_is_for_editors(int key) {
    return key == PRESS_PASTE || key == PRESS_WORD_LEFT || key == PRESS_WORD_RIGHT ||
           key >= ALT_KEYS_START;
}

int key_by_word(int key) {
    return key == PRESS_LEFT     ? PRESS_WORD_LEFT
           : key == PRESS_RIGHT  ? PRESS_WORD_RIGHT
           : key == PRESS_DELETE ? ALT('d')
                                 : 0;
}

bool key_is_text(int key) {
    return key < KEYS_START && !is_unprintable((uint32_t)key) && (key < 0xD800 || key >= 0xE000);
}
