/* A line editor with the usual keys. */
#ifndef RETECS_TUI_EDITOR_H
#define RETECS_TUI_EDITOR_H

#include "engine/settings/settings.h"
#include "tui/canvas.h"

typedef struct {
    char text[MAX_FORMULA];
    size_t cursor;      /* a byte offset */
    bool is_suggestion; /* the text is only a suggestion: typing replaces it */
} editor;

void editor_set(editor *self, const char *text, bool fresh);
/* Moves the cursor or changes the text. Returns false if the key means nothing to an editor. */
bool editor_key(editor *self, int key);
/* Draws the text and the cursor in the rest of the pen's line. */
void editor_draw(const editor *self, pen *at);

enum { MOST_RECALLED = 32 };

/* These are the earlier answers to a prompt, the newest first. */
typedef struct {
    char answers[MOST_RECALLED][MAX_FORMULA];
    size_t count;
} recall_list;

#endif
