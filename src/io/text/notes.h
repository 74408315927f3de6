/* Remarks for the user about a file, gathered while it is read. */
#ifndef RETECS_IO_TEXT_NOTES_H
#define RETECS_IO_TEXT_NOTES_H

#include "base/base.h"

enum { MOST_NOTES = 24 };

typedef struct {
    size_t count;
    char text[MOST_NOTES][320];
    bool is_warning[MOST_NOTES]; /* results cannot be trusted */
} note_list;

void note_add(note_list *notes, const char *format, ...) PRINTF_LIKE(2, 3);

void warning_add_once(note_list *notes, const char *format, ...) PRINTF_LIKE(2, 3);
/* Adds those that `to` lacks. */
void notes_merge(note_list *to, const note_list *from);

typedef struct {
    char text[340];
} note_line;

/* For a list that holds both kinds: a warning says that it is one. */
note_line note_in_list(const note_list *notes, size_t index);

#endif
