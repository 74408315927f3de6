#include "io/csv/lookalikes.h"

#include <stdlib.h>
#include <string.h>

#include "base/abridge.h"
#include "io/csv/cells.h"
#include "io/text/text.h"

/* In a key, this byte stands for any Latin letter with an accent. */
enum { ACCENTED = 1 };
enum { WIDEST_NAME_QUOTED = 80 };

/* Turns the full-width form of an ASCII character into that character. */
static uint32_t at_normal_width(uint32_t code) {
    enum { FULL_WIDTH_EXCLAMATION_MARK = 0xFF01, FULL_WIDTH_TILDE = 0xFF5E };
    if (code >= FULL_WIDTH_EXCLAMATION_MARK && code <= FULL_WIDTH_TILDE)
        return code - FULL_WIDTH_EXCLAMATION_MARK + '!';
    return code;
}

static bool is_combining_accent(uint32_t code) {
    return code >= 0x300 && code < 0x370;
}

/* These are Unicode's blocks of Latin letters beyond ASCII. */
static bool is_accented_latin(uint32_t code) {
    return (code >= 0x80 && code < 0x250) || (code >= 0x1E00 && code < 0x1F00);
}

static char ascii_lower(uint32_t code) {
    const bool is_capital = code >= 'A' && code <= 'Z';
    return (char)(is_capital ? code - 'A' + 'a' : code);
}

/* Writes a key that lookalikes share, and returns its length. It is no longer than the name. */
static size_t write_key(const char *name, char *key) {
    table_cell rest = cell_trim((table_cell){name, strlen(name)});
    size_t used = 0;
    while (rest.length) {
        uint32_t code;
        const size_t decoded = utf8_decode(rest.text, rest.length, &code);
        const size_t length = MAX(decoded, 1);
        code = at_normal_width(code);

        if (code < 0x80) {
            key[used++] = ascii_lower(code);
        } else if (is_accented_latin(code)) {
            key[used++] = ACCENTED;
        } else if (is_combining_accent(code) && used) {
            key[used - 1] = ACCENTED;
        } else {
            memcpy(key + used, rest.text, length);
            used += length;
        }
        rest.text += length;
        rest.length -= length;
    }

    const bool has_final_dot = used > 1 && key[used - 1] == '.';
    return has_final_dot ? used - 1 : used;
}

typedef struct {
    name_table keys;
    uint32_t *first_test; /* for each key */
    char *key;            /* room for the key in hand */
    size_t key_capacity;

    size_t count;        /* tests that look like an earlier one */
    uint32_t example[2]; /* the first two tests that were found alike */
} lookalike_search;

/* Returns false if out of memory. */
static bool add_test(lookalike_search *self, uint32_t test, const char *name) {
    if (!RESERVE(self->key, self->key_capacity, strlen(name) + 1) || !self->key)
        return false;
    const size_t length = write_key(name, self->key);
    const size_t next_number = self->keys.count;
    const uint32_t number = names_add(&self->keys, self->key, length);
    if (number == NO_NAME)
        return false;
    if (number == next_number) {
        self->first_test[number] = test;
        return true;
    }

    if (!self->count) {
        self->example[0] = self->first_test[number];
        self->example[1] = test;
    }
    self->count++;
    return true;
}

static bool search_and_note(lookalike_search *self, const retecs_history *history, note_list *notes,
                            retecs_error *error) {
    for (uint32_t test = 0; test < history->tests; test++) {
        if (!add_test(self, test, retecs_history_test_name(history, test)))
            return FAIL_MEMORY(error);
    }
    if (!self->count)
        return true;

    const char *const number_and_verb = self->count == 1 ? " is" : "s are";
    note_add(notes,
             "%zu test name%s nearly the same as another, as '%s' and '%s' are; they count as "
             "different tests",
             self->count, number_and_verb,
             abridge(&history->names, NULL, self->example[0], WIDEST_NAME_QUOTED, NULL).text,
             abridge(&history->names, NULL, self->example[1], WIDEST_NAME_QUOTED, NULL).text);
    return true;
}

bool note_lookalikes(const retecs_history *history, note_list *notes, retecs_error *error) {
    lookalike_search search = {0};
    search.first_test = allocate(history->tests, sizeof *search.first_test, error);
    if (!search.first_test)
        return false;
    const bool ok = search_and_note(&search, history, notes, error);
    names_free(&search.keys);
    free(search.first_test);
    free(search.key);
    return ok;
}
