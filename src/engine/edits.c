#include "engine/edits.h"

#include <string.h>

bool edited_verdict(const edit_list *edits, const retecs_history *history, size_t row) {
    for (size_t i = edits->count; i-- > 0;) {
        const verdict_edit *const edit = &edits->of[i];
        if (edit->test == history->test[row] && row >= history->start[edit->first - 1] &&
            row < history->start[edit->last])
            return edit->fails;
    }
    return history->failed[row];
}

void edited_verdicts(const edit_list *edits, const retecs_history *history, size_t index,
                     uint8_t *failed) {
    const size_t first = history->start[index];
    const size_t count = history->start[index + 1] - first;
    memcpy(failed, history->failed + first, count);
    for (size_t row = 0; edits->count && row < count; row++)
        failed[row] = edited_verdict(edits, history, first + row);
}

bool was_edited_before(const edit_list *edits, uint32_t test, size_t cycle) {
    for (size_t i = 0; i < edits->count; i++) {
        if (edits->of[i].test == test && edits->of[i].first < cycle)
            return true;
    }
    return false;
}

bool edits_alike(const edit_list *a, const edit_list *b) {
    bool alike = a->count == b->count;
    for (size_t i = 0; alike && i < a->count; i++) {
        alike = a->of[i].test == b->of[i].test && a->of[i].first == b->of[i].first &&
                a->of[i].last == b->of[i].last && a->of[i].fails == b->of[i].fails;
    }
    return alike;
}
