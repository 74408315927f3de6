/* What the tableau shows of itself: its states, one state's actions, how it explored, and an
 * update. */
#ifndef RETECS_AGENTS_TABLEAU_PANELS_H
#define RETECS_AGENTS_TABLEAU_PANELS_H

#include <retecs/describe.h>

/* Has a line for each state, the most visited first. */
extern const retecs_panel_type tableau_panel;
retecs_panel_filler tableau_why, tableau_tell;
retecs_update_filler tableau_update;

#endif
