/* Moving through time and among a cycle's rows, playing, and choosing a test to compare with. */
#ifndef RETECS_EXPLORER_MOVES_H
#define RETECS_EXPLORER_MOVES_H

#include "explorer/model.h"

void move_cycle(explorer_model *model, int amount);
void move_phase(explorer_model *model, int direction);
/* Goes to the nearest computed cycle with a missed failure, and selects that failure. Returns false
 * if there is none in that direction. */
bool move_to_miss(explorer_model *model, int direction);
/* Moves the selection down or up the table. If the selected test is not in the table, the row at
 * place `otherwise` is selected. */
void move_selection(explorer_model *model, int amount, size_t otherwise);
/* Shows all rows in the scheduler's order, and selects the first below the cut-off. Returns that
 * row's place. */
size_t move_to_cutoff(explorer_model *model);

void play_toggle(explorer_model *model);
void play_change_speed(explorer_model *model, int step);
/* The time between two steps of playing, in seconds. */
double autoplay_interval(const explorer_model *model);
void play_step(explorer_model *model);

typedef struct {
    size_t row;       /* NO_ROW for the cycle's average test */
    const char *role; /* such as "the last above the cut-off" */
} compared_test;

/* The rest is defined in compared_test.c. */

/* The test against which the selected one is explained. That is the user's choice if this cycle has
 * it, and else the selected test's counterpart at the cut-off. */
compared_test compared_test_of(const explorer_model *model);
/* Turns from the average test to one other test, or back. */
void comparison_toggle(explorer_model *model);
/* Makes the selected test the one to compare with, or releases it if it already is that. */
void comparison_choose(explorer_model *model);

#endif
