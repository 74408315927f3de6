/* Panels of the Agent view. */
#ifndef RETECS_TUI_VIEWS_AGENT_PANELS_H
#define RETECS_TUI_VIEWS_AGENT_PANELS_H

#include "tui/view.h"

typedef void panel_drawer(const explorer_model *model, size_t *scroll, rect area);

panel_drawer draw_network_units, draw_network_memory, draw_tableau_table, draw_bandit_arms;
/* The first of `count` lines that a panel of this height shows; says on the frame's edge if there are more. */
size_t panel_first_line(size_t *scroll, rect inside, size_t count, int height);

#endif
