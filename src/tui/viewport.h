/* The part of a long list that is in sight. */
#ifndef RETECS_TUI_VIEWPORT_H
#define RETECS_TUI_VIEWPORT_H

#include "explorer/position.h"

typedef struct {
    size_t top;
    size_t opened; /* as for fold_list */
    int height;    /* as last drawn */
    position drawn_at;
} viewport;

/* Scrolls `*top` just enough to show line `line` of `count` in `height` lines; NO_ROW only keeps it in range. */
void scroll_to(size_t *top, size_t line, size_t count, int height);

#endif
