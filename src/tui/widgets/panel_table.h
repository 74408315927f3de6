/* Lays out the table of an agent's panel, and draws each kind of cell. */
#ifndef RETECS_TUI_WIDGETS_PANEL_TABLE_H
#define RETECS_TUI_WIDGETS_PANEL_TABLE_H

#include "engine/explain/panel.h"
#include "explorer/model.h"
#include "tui/canvas.h"

/* A panel's notes and its key refer to these glyphs of the table. */
#define STACK_PART "█"
#define STACK_REST "░"
#define HEAT_MISSING "?"

role role_of_tone(retecs_tone tone);
bool panel_has_headings(const retecs_panel *panel);
/* Draws the headings and at most `rows` rows, from the first in sight. It leaves the pen below
 * them. */
void draw_panel_table(pen *at, int rows, const retecs_panel *panel, const explorer_model *model);

#endif
