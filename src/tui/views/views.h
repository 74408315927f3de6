/* The views. A new one is a file here, and a row in frame.c. */
#ifndef RETECS_TUI_VIEWS_VIEWS_H
#define RETECS_TUI_VIEWS_VIEWS_H

#include "tui/app.h"

typedef void view_drawer(app *self, rect area);

view_drawer draw_cycle_view, draw_test_view, draw_agent_view, draw_reward_view, draw_compare_view, draw_history_view;

/* Panels of the Agent view. */
view_drawer draw_network_units, draw_network_memory, draw_tableau_table, draw_bandit_arms;
/* The first of `count` lines that a panel of this height shows; says on the frame's edge if there are more. */
size_t panel_first_line(app *self, rect inside, size_t count, int height);

/* Parts of the Reward view. */
view_drawer draw_reward_distribution, draw_reward_chart, draw_diagnosis;
/* The schedules of two runs for this cycle. */
view_drawer draw_two_schedules;

const char *view_name_at(size_t index);
const char *map_order_name_at(size_t index);
/* Draws the whole screen. */
void draw_screen(app *self);

#endif
