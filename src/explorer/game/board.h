/* Playing the agent: the cycle on the board, and the order that the user is giving it.
 * No view needs to hide a verdict, because no run is computed beyond the last cycle played. */
#ifndef RETECS_EXPLORER_GAME_BOARD_H
#define RETECS_EXPLORER_GAME_BOARD_H

#include "agents/player.h"
#include "explorer/explorer_run.h"
#include "explorer/position.h"
#include "study/recipe.h"

/* A zeroed game is not on. */
typedef struct {
    bool on;
    bool in_sight;     /* the board stands in place of the view */
    bool shows_result; /* the board shows the last cycle played, rather than the next */
    size_t slot;       /* of the user's run; NO_ROW if that has been closed */
    size_t played;     /* how many cycles */
    size_t seen;       /* the last cycle whose verdicts the user could have seen */

    /* The board's own run, or NULL. It stands at the board's cycle, which is only planned unless
     * the board shows a result. */
    retecs_run *run;
    size_t serial; /* of the user's explorer_run, from which `run` was made */

    played_cycle *draft; /* the order that the user is giving the board's cycle */
    played_cycle *pool;  /* owns every order of this game, the draft included */
    size_t picked;       /* this many rows at the top were picked one by one */
    size_t cursor;       /* a place in the order */
    size_t sort;         /* of the rows that were not picked */
    bool reversed;
} game;

/* The slot of the first run that the user played, or NO_ROW. */
size_t game_find_player(explorer_run *const *runs, size_t count);
/* How many cycles' verdicts may be known. */
size_t game_horizon(const game *self, const retecs_history *history);
/* Brings every run to the last cycle played, making it anew if it had gone further, and lays out
 * the board. */
bool game_align(game *self, explorer_run **runs, size_t count, const run_input *input,
                retecs_error *error);
/* Drops the board, so that the next game_align lays it out again. */
void game_clear_board(game *self);
void game_free(game *self);

/* Whether the board shows a cycle that is yet to be played. The three functions below need that. */
bool game_takes_orders(const game *self);
/* Moves the row under the cursor, and the cursor with it. */
bool game_shift(game *self, long amount, retecs_error *error);
/* Puts the row at `place` after those picked before, or releases it if it is one of them. */
bool game_pick(game *self, size_t place, retecs_error *error);
/* Sorts the rows that were not picked, here and in later cycles. */
bool game_sort(game *self, size_t sort, bool reversed, retecs_error *error);

#endif
