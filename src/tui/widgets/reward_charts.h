/* What a reward does over the whole run, as a distribution and against NAPFD. */
#ifndef RETECS_TUI_WIDGETS_REWARD_CHARTS_H
#define RETECS_TUI_WIDGETS_REWARD_CHARTS_H

#include "explorer/model.h"
#include "tui/canvas.h"

void draw_reward_distribution(const explorer_model *model, rect area);
void draw_reward_charts(const explorer_model *model, rect area);

#endif
