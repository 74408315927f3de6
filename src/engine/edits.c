#include "engine/edits.h"

#include <string.h>

static bool covers_row(const verdict_edit *edit, const retecs_history *history, size_t row) {
    if (edit->test != history->test[row])
        return false;
    return row >= history->start[edit->first - 1] && row < history->start[edit->last];
}

bool edited_verdict(const edit_list *edits, const retecs_history *history, size_t row) {
    /* The latest edit holds, so the search goes backwards. */
    for (size_t i = edits->count; i > 0; i--) {
        const verdict_edit *const edit = &edits->items[i - 1];
        if (covers_row(edit, history, row))
            return edit->fails;
    }
    return history->failed[row];
}

void edited_verdicts(const edit_list *edits, const retecs_history *history, size_t index,
                     uint8_t *failed) {
    const size_t first = history->start[index];
    const size_t count = history->start[index + 1] - first;
    if (!edits->count) {
        memcpy(failed, history->failed + first, count);
        return;
    }
    for (size_t row = 0; row < count; row++)
        failed[row] = edited_verdict(edits, history, first + row);
}

bool was_edited_before(const edit_list *edits, uint32_t test, size_t cycle) {
    for (size_t i = 0; i < edits->count; i++) {
        if (edits->items[i].test == test && edits->items[i].first < cycle)
            return true;
    }
    return false;
}

static bool is_same_edit(const verdict_edit *a, const verdict_edit *b) {
    return a->test == b->test && a->first == b->first && a->last == b->last && a->fails == b->fails;
}

bool edits_alike(const edit_list *a, const edit_list *b) {
    if (a->count != b->count)
        return false;
    for (size_t i = 0; i < a->count; i++) {
        if (!is_same_edit(&a->items[i], &b->items[i]))
            return false;
    }
    return true;
}
