/* Moving through time and among a cycle's rows, playing, and choosing a test to compare with. */
#ifndef RETECS_EXPLORER_MOVES_H
#define RETECS_EXPLORER_MOVES_H

#include "explorer/model.h"

void move_cycle(explorer_model *model, int amount);
void move_phase(explorer_model *model, int direction);
/* To the nearest computed cycle with a missed failure, which it selects. False if there is none
 * that way. */
bool move_to_miss(explorer_model *model, int direction);
/* If the selected test is not in the table, the row at place `otherwise` is selected. */
void move_selection(explorer_model *model, int amount, size_t otherwise);
/* Shows all rows in the scheduler's order, and selects the first below the cut-off. Returns its
 * place. */
size_t move_to_cutoff(explorer_model *model);

void play_toggle(explorer_model *model);
void play_change_speed(explorer_model *model, int step);
/* In seconds. */
double play_interval(const explorer_model *model);
void play_step(explorer_model *model);

typedef struct {
    size_t row;       /* NO_ROW: the cycle's average test */
    const char *role; /* such as "the last above the cut-off" */
} compared_test;

/* The user's choice where this cycle has it, else the selected test's counterpart at the cut-off.
 */
compared_test compared_test_of(const explorer_model *model);
/* Turns from the average test to one other test, or back. */
void comparison_toggle(explorer_model *model);
/* Makes the selected test the one to compare with, or releases it if it is. */
void comparison_choose(explorer_model *model);

#endif
