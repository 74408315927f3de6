/* The heat strips of an agent's panel, as a figure. */
#ifndef RETECS_TUI_WIDGETS_PANEL_FIGURE_H
#define RETECS_TUI_WIDGETS_PANEL_FIGURE_H

#include "engine/explain/panel.h"
#include "explorer/model.h"
#include "tui/canvas.h"

/* Offers the first `rows` rows in sight for export, if the panel has heat strips, and writes them
 * if they are chosen. */
void panel_offer_figure(const retecs_panel *panel, const char *title, int rows,
                        const explorer_model *model, rect area);

#endif
