/* The board of a game. It has a tab only while one is on, and then stands in place of the view. */
#ifndef RETECS_TUI_VIEWS_BOARD_H
#define RETECS_TUI_VIEWS_BOARD_H

#include "tui/view.h"

/* This view has no state, and draws from what model_at_board returns. */
extern const view board_view;

/* Whether the key works on the board. Most shared keys are about the cycle that the other views
 * show. */
bool board_takes_key(int key);

#endif
