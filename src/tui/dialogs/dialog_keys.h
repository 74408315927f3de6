/* Keys that mean the same in several dialogs. */
#ifndef RETECS_TUI_DIALOGS_DIALOG_KEYS_H
#define RETECS_TUI_DIALOGS_DIALOG_KEYS_H

#include "tui/keys.h"

enum { LINES_PER_PAGE_KEY = 15 };

static inline bool key_means_yes(int key) {
    return key == 'y' || key == 'Y';
}

/* Returns how many lines an arrow, a page key or the wheel moves down; up is negative. For any
 * other key it is 0. */
static inline int lines_moved_by(int key) {
    switch (key) {
    case PRESS_DOWN:
    case PRESS_WHEEL_DOWN:
        return 1;
    case PRESS_UP:
    case PRESS_WHEEL_UP:
        return -1;
    case PRESS_PAGE_DOWN:
        return LINES_PER_PAGE_KEY;
    case PRESS_PAGE_UP:
        return -LINES_PER_PAGE_KEY;
    default:
        return 0;
    }
}

/* Moves a line number by `lines`, and stops at 0. */
static inline size_t line_moved(size_t line, int lines) {
    if (lines >= 0)
        return line + (size_t)lines;
    const size_t up = (size_t)-lines;
    return line - MIN(up, line);
}

#endif
