/* Test names that are probably one test typed in two ways. */
#ifndef RETECS_IO_CSV_LOOKALIKES_H
#define RETECS_IO_CSV_LOOKALIKES_H

#include "engine/history.h"
#include "io/text/notes.h"

/* Notes test names that differ only in case, outer spaces, a final dot, width or the way accents
 * are encoded. They stay different tests, since runners tell them apart. */
bool note_lookalikes(const retecs_history *history, note_list *notes, retecs_error *error);

#endif
