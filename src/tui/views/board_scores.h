/* The score of a game: the player beside the other runs, in the last cycle played and over all of them. */
#ifndef RETECS_TUI_VIEWS_BOARD_SCORES_H
#define RETECS_TUI_VIEWS_BOARD_SCORES_H

#include "explorer/model.h"
#include "tui/canvas.h"

/* Cuts its room off the bottom of `area`. Before the first cycle it gives the rules. */
void draw_scores(const explorer_model *model, rect *area);

#endif
