/* Part of the Reward view: what a reward does over the whole run, as a distribution and against NAPFD. */
#ifndef RETECS_TUI_VIEWS_REWARD_EFFECTS_H
#define RETECS_TUI_VIEWS_REWARD_EFFECTS_H

#include "tui/view.h"

void draw_reward_distribution(const explorer_model *model, rect area);
void draw_reward_chart(const explorer_model *model, rect area);

#endif
