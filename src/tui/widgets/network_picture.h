/* The network agent as a picture: the selected test's state flows through its units, and becomes a
 * priority. */
#ifndef RETECS_TUI_WIDGETS_NETWORK_PICTURE_H
#define RETECS_TUI_WIDGETS_NETWORK_PICTURE_H

#include "explorer/model.h"
#include "tui/canvas.h"

bool has_network_picture(const explorer_model *model);
void draw_network_picture(const explorer_model *model, rect area);

#endif
