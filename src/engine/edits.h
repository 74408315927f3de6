/* The verdicts that a run meets. They are the history's, except for the tests that the user broke
 * or mended. */
#ifndef RETECS_ENGINE_EDITS_H
#define RETECS_ENGINE_EDITS_H

#include "engine/history.h"
#include "engine/settings/values.h"

/* Whether a row of the history fails, once the edits are applied. */
bool edited_verdict(const edit_list *edits, const retecs_history *history, size_t row);
/* Writes the edited verdict of each row of the cycle at `index`. */
void edited_verdicts(const edit_list *edits, const retecs_history *history, size_t index,
                     uint8_t *failed);
/* Whether an edit of the test began before this cycle, so that the file's own account of its past
 * is out of date. */
bool was_edited_before(const edit_list *edits, uint32_t test, size_t cycle);
/* Whether two lists have the same edits in the same order. */
bool edits_alike(const edit_list *a, const edit_list *b);

#endif
