#include "engine/name_words.h"

#include <string.h>

#include "base/bytes.h"
#include "base/strings.h"

static bool is_capital(char c) {
    return c >= 'A' && c <= 'Z';
}

/* Every byte beyond ASCII counts as a small letter. */
static bool is_small(char c) {
    return (c >= 'a' && c <= 'z') || c & 0x80;
}

static bool is_letter_or_digit(char c) {
    return is_capital(c) || is_small(c) || is_digit(c);
}

static char lower_case(char c) {
    return (char)(is_capital(c) ? c - 'A' + 'a' : c);
}

/* A capital before a small letter starts the next word, as the S of HTTPServer does. */
static bool continues_acronym(const char *letter, const char *end) {
    return is_capital(*letter) && (letter + 1 == end || !is_small(letter[1]));
}

/* A word is a number, an acronym, or small letters after at most one capital. */
static const char *end_of_word(const char *start, const char *end) {
    const char *next = start + 1;
    if (is_digit(*start)) {
        while (next < end && is_digit(*next))
            next++;
        return next;
    }

    if (is_capital(*start)) {
        while (next < end && continues_acronym(next, end))
            next++;
        const bool is_acronym = next > start + 1;
        if (is_acronym)
            return next;
    }

    while (next < end && is_small(*next))
        next++;
    return next;
}

bool next_name_word(const char **text, const char *end, name_word *found) {
    const char *start = *text;
    while (start < end && !is_letter_or_digit(*start))
        start++;
    if (start == end)
        return false;

    *text = end_of_word(start, end);
    const size_t length = MIN((size_t)(*text - start), sizeof found->text - 1);
    for (size_t i = 0; i < length; i++)
        found->text[i] = lower_case(start[i]);
    found->text[length] = '\0';
    return true;
}

bool name_word_is_number(const name_word *word) {
    return is_digit(word->text[0]);
}

/* A stretch of a name, such as a folder, a class or a function. */
typedef struct {
    name_word key;  /* empty if the part has no words left, or only digits */
    bool is_marked; /* one of its words says that it is a test */
} name_part;

static name_part read_part(const char *start, const char *end) {
    name_part part = {0};
    name_word word;
    bool after_mark = false;
    while (next_name_word(&start, end, &word)) {
        const bool is_mark = has_line("test\ntests\nspec\nit\nunittest\n", word.text);
        const bool extends_mark = after_mark && has_line("case\nsuite\n", word.text);
        if (is_mark) {
            part.is_marked = true;
        } else if (!extends_mark) {
            text_append(part.key.text, sizeof part.key.text, "%s", word.text);
        }
        after_mark = is_mark;
    }

    const size_t digits = strspn(part.key.text, "0123456789");
    if (!part.key.text[digits])
        part.key.text[0] = '\0';
    return part;
}

name_word key_of_path(const char *path) {
    const char *const file = file_name_of(path);
    const name_word key = read_part(file, file + strcspn(file, ".")).key;
    const bool has_folder = file != path;
    if (!has_folder || !has_line("init\nindex\n", key.text))
        return key;

    const char *const folder_end = file - 1;
    const char *const folder = path + length_through_last(path, (size_t)(folder_end - path), '/');
    return read_part(folder, folder_end).key;
}

/* Whether a part of the name lies between a dot and an ending such as .js, .tsx, .mjs or .cjs. */
static bool precedes_script_ending(const char *name, const char *start, const char *end) {
    const bool between_dots = start > name && start[-1] == '.' && *end == '.';
    if (!between_dots)
        return false;
    const char *const ending = end + 1;
    return strchr("jtmc", *ending) && strcspn(ending, ".: >") <= strlen("tsx");
}

size_t keys_of_test(const char *name, name_word keys[MOST_TEST_KEYS]) {
    /* A test's parameters, which are in brackets, say nothing of its subject. */
    const char *const name_end = name + strcspn(name, "[(");
    name_word previous_key = {""};
    name_word fallback = {""};
    bool after_tests_folder = false;
    bool after_class = false;
    size_t count = 0;

    const char *start = name;
    while (start < name_end && count < MOST_TEST_KEYS) {
        const char *const separator = start + strcspn(start, "/\\.:#$ >");
        const char *const end = MIN(separator, name_end);
        const name_part part = read_part(start, end);
        if (part.key.text[0]) {
            if (part.is_marked || after_tests_folder)
                keys[count++] = part.key;
            if (!after_class)
                fallback = part.key;
        } else if (part.is_marked && precedes_script_ending(name, start, end)) {
            /* In cart.spec.js, "spec" marks the part before it. */
            if (previous_key.text[0])
                keys[count++] = previous_key;
        }

        after_class = after_class || is_capital(*start);
        after_tests_folder = strncmp(start, "__tests__", strlen("__tests__")) == 0;
        previous_key = part.key;
        start = end + 1;
    }

    if (!count && fallback.text[0])
        keys[count++] = fallback;
    return count;
}
