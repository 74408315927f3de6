/* A line editor with the usual keys. */
#ifndef RETECS_TUI_EDITOR_H
#define RETECS_TUI_EDITOR_H

#include "engine/settings/settings.h"
#include "tui/canvas.h"

typedef struct {
    char text[MAX_FORMULA];
    size_t cursor; /* a byte offset */
    bool fresh;    /* the text is only a suggestion: typing replaces it */
} editor;

void editor_set(editor *self, const char *text, bool fresh);
/* False if the key is none of the editor's. */
bool editor_key(editor *self, int key);
/* Fills the rest of the pen's line. */
void editor_draw(const editor *self, pen *at);

enum { MOST_RECALLED = 32 };

/* Newest first. */
typedef struct {
    char answers[MOST_RECALLED][MAX_FORMULA];
    size_t count;
} recall_list;

#endif
