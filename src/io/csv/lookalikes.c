#include "io/csv/lookalikes.h"

#include <stdlib.h>
#include <string.h>

#include "base/abridge.h"
#include "io/csv/cells.h"
#include "io/text/text.h"

enum { ACCENTED = 1 };

/* Writes a key that lookalikes share, no longer than the name; returns its length. */
static size_t key_of(const char *name, char *key) {
    const table_cell cell = cell_trim((table_cell){name, strlen(name)});
    size_t used = 0;
    for (size_t at = 0, length; at < cell.length; at += length) {
        uint32_t code;
        length = utf8_decode(cell.text + at, cell.length - at, &code);
        length = MAX(length, 1);
        if (code > 0xFF00 && code < 0xFF5F) code -= 0xFF00 - ' ';
        if (code >= 0x300 && code < 0x370 && used) {
            key[used - 1] = ACCENTED;
        } else if (code < 0x250 || (code >= 0x1E00 && code < 0x1F00)) {
            key[used++] = (char)(code >= 0x80 ? ACCENTED : code >= 'A' && code <= 'Z' ? code | 0x20 : code);
        } else {
            memcpy(key + used, cell.text + at, length);
            used += length;
        }
    }
    return used - (used > 1 && key[used - 1] == '.');
}

bool note_lookalikes(const retecs_history *history, note_list *notes, retecs_error *error) {
    name_table keys = {0};
    char *key = NULL;
    size_t capacity = 0, count = 0;
    uint32_t *first = allocate(history->tests, sizeof *first, error), pair[2] = {0, 0};
    bool ok = first != NULL;
    for (uint32_t test = 0; ok && test < history->tests; test++) {
        const char *const name = retecs_history_test_name(history, test);
        const size_t known = keys.count;
        const uint32_t number =
            RESERVE(key, capacity, strlen(name) + 1) && key ? names_add(&keys, key, key_of(name, key)) : NO_NAME;
        ok = number != NO_NAME || FAIL_MEMORY(error);
        if (ok && number == known) first[number] = test;
        if (!ok || number == known || count++) continue;
        pair[0] = first[number];
        pair[1] = test;
    }
    if (count)
        note_add(notes,
                 "%zu test name%s nearly the same as another, as '%s' and '%s' are; they count as different tests",
                 count, count == 1 ? " is" : "s are", abridge(&history->names, NULL, pair[0], 80, NULL).text,
                 abridge(&history->names, NULL, pair[1], 80, NULL).text);
    names_free(&keys);
    free(first);
    free(key);
    return ok;
}
