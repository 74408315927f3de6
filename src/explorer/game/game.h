/* A game: starting it, running a cycle, and ending it. Each cycle that is played is a change that
 * can be undone. */
#ifndef RETECS_EXPLORER_GAME_GAME_H
#define RETECS_EXPLORER_GAME_GAME_H

#include "explorer/workspace/document.h"

/* Makes the document open as a game, in which the user plays against its runs. Unless the document
 * is a workspace, Sorting joins the opponents. */
bool game_set_up(document *opened, retecs_error *error);
/* Starts a game among the model's runs, or goes on with the one that they hold. */
bool game_begin(explorer_model *model, retecs_error *error);
/* Runs the order on the board. If the board shows a result, it goes on to the next cycle. */
bool game_go_on(explorer_model *model, retecs_error *error);
/* Ends the game, and lets the other runs go to the history's end. The user's run stays, with the
 * cycles that were played. */
bool game_reveal(explorer_model *model, retecs_error *error);

#endif
