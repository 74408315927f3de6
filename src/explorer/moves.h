/* Moving through time and among a cycle's rows, and playing. */
#ifndef RETECS_EXPLORER_MOVES_H
#define RETECS_EXPLORER_MOVES_H

#include "explorer/model.h"

void move_cycle(explorer_model *model, int amount);
void move_phase(explorer_model *model, int direction);
/* To the nearest computed cycle with a missed failure, which it selects. False if there is none that way. */
bool move_to_miss(explorer_model *model, int direction);
/* If the selected test is not in the table, the row at place `otherwise` is selected. */
void move_selection(explorer_model *model, int amount, size_t otherwise);
/* Shows all rows in the scheduler's order, and selects the first below the cut-off. Returns its place. */
size_t move_to_cutoff(explorer_model *model);

void play_toggle(explorer_model *model);
void play_change_speed(explorer_model *model, int step);
/* In seconds. */
double play_interval(const explorer_model *model);
void play_step(explorer_model *model);

#endif
