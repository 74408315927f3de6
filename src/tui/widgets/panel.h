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
/* In a frame, from row `*scroll` on, which is kept in range. */
void draw_agent_panel(const explorer_model *model, const retecs_panel_type *type, size_t *scroll,
                      rect area);
/* Why the selected row got its priority, without frame or title, in about `lines` lines; leaves the
 * pen below it. */
void draw_agent_reasons(const explorer_model *model, retecs_panel_filler *why, pen *at, int lines);
/* What the agent has to say of this phase; it may be empty. */
wording agent_words(const explorer_model *model);
/* Whether the agent has just learned, and works through its updates. */
bool agent_shows_update(const explorer_model *model);
/* A row's; empty if there is none to show. */
wording agent_update(const explorer_model *model, size_t row);

/* The first of `count` lines that a panel of this height shows; says on the frame's edge if there
 * are more. */
size_t panel_first_line(size_t *scroll, rect inside, size_t count, int height);

#endif
