/* Draws any agent's panels and sentences, from the data that the agent gives. */
#ifndef RETECS_TUI_WIDGETS_PANEL_H
#define RETECS_TUI_WIDGETS_PANEL_H

#include <retecs/panel.h>

#include "explorer/model.h"
#include "tui/canvas.h"

typedef struct {
    char text[1024];
} wording;

/* The lines that a panel would like, with its frame. */
int panel_height(const retecs_panel_type *type);
/* Draws a panel in a pane, from row `*scroll` on, which it keeps in range. */
void draw_agent_panel(const explorer_model *model, const retecs_panel_type *type, size_t *scroll,
                      rect area);
/* Draws the agent's reasons for the selected row's priority, without frame or title, in about
 * `lines` lines. It leaves the pen below them. */
void draw_agent_reasons(const explorer_model *model, retecs_panel_filler *why, pen *at, int lines);
/* What the agent has to say of this phase; it may be empty. */
wording agent_words(const explorer_model *model);
/* Whether the agent has just learned, and works through its updates. */
bool agent_shows_update(const explorer_model *model);
/* The agent's words on what it learned from a row. They are empty if there is nothing to show. */
wording agent_update(const explorer_model *model, size_t row);

/* Keeps `*scroll` in range and returns it, as the first of `count` lines that a panel of this
 * height shows. If not all are in sight, it says so on the pane's edge. */
size_t panel_first_line(size_t *scroll, rect inside, size_t count, int height);

#endif
