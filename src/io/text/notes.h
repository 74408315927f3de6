/* Remarks for the user about a file, gathered while it is read. */
#ifndef RETECS_IO_TEXT_NOTES_H
#define RETECS_IO_TEXT_NOTES_H

#include "base/base.h"

enum { MOST_NOTES = 24 };

typedef struct {
    size_t count;
    char text[MOST_NOTES][320];
} note_list;

void note_add(note_list *notes, const char *format, ...) PRINTF_LIKE(2, 3);

void note_add_once(note_list *notes, const char *text);

#endif
