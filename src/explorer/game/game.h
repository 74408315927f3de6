/* A game: starting it, running a cycle, and ending it. Each cycle run is a change that can be
 * undone. */
#ifndef RETECS_EXPLORER_GAME_GAME_H
#define RETECS_EXPLORER_GAME_GAME_H

#include "explorer/workspace/document.h"

/* Has the document open as a game: the user against its runs, and if it is no workspace against
 * Sorting too. */
bool game_set_up(document *opened, retecs_error *error);
/* Starts a game among the model's runs, or goes on with the one that they hold. */
bool game_begin(explorer_model *model, retecs_error *error);
/* Runs the board's order; or from a result goes on to the next cycle. */
bool game_go_on(explorer_model *model, retecs_error *error);
/* Lets the other runs go to the history's end. The user's stays, with the cycles that were played.
 */
bool game_reveal(explorer_model *model, retecs_error *error);

#endif
