/* Remarks for the user about a file, gathered while it is read. */
#ifndef RETECS_IO_TEXT_NOTES_H
#define RETECS_IO_TEXT_NOTES_H

#include "base/base.h"

enum { MOST_NOTES = 24 };

/* Once the list is full, further notes are dropped. */
typedef struct {
    size_t count;
    char text[MOST_NOTES][320];
    bool is_warning[MOST_NOTES]; /* a warning means that results cannot be trusted */
} note_list;

void note_add(note_list *notes, const char *format, ...) PRINTF_LIKE(2, 3);
/* Adds a warning, unless the list has the same text already. */
void warning_add_once(note_list *notes, const char *format, ...) PRINTF_LIKE(2, 3);
/* Adds to `to` the notes and warnings of `from` that it lacks. */
void notes_merge(note_list *to, const note_list *from);

typedef struct {
    char text[340];
} note_line;

/* Returns a note as it is shown among notes of both kinds, where a warning starts with
 * "warning: ". */
note_line note_in_list(const note_list *notes, size_t index);

#endif
