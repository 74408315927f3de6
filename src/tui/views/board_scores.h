/* The score of a game: the player beside the other runs, in the last cycle played and over all of
 * them. */
#ifndef RETECS_TUI_VIEWS_BOARD_SCORES_H
#define RETECS_TUI_VIEWS_BOARD_SCORES_H

#include "explorer/model.h"
#include "tui/canvas.h"

/* Draws the score, or the rules before the first cycle, and cuts their room off the bottom of
 * `area`. */
void draw_game_scores(const explorer_model *model, rect *area);

#endif
