/* The part of a long list that is in sight. */
#ifndef RETECS_TUI_VIEWPORT_H
#define RETECS_TUI_VIEWPORT_H

#include "explorer/position.h"

typedef struct {
    size_t top;       /* the first line in sight */
    size_t open_fold; /* the place around which a fold is open, plus one; or 0 (see fold_list) */

    /* These describe the list as it was last drawn. */
    int height;
    position drawn_at;
} viewport;

/* Moves `*top` just enough to show line `line` of `count` within `height` lines. If `line` is
 * NO_ROW, it only keeps `*top` in range. */
void scroll_to(size_t *top, size_t line, size_t count, int height);

#endif
