/* The box that a dialog lies in. */
#ifndef RETECS_TUI_DIALOGS_BOX_H
#define RETECS_TUI_DIALOGS_BOX_H

#include "tui/canvas.h"

/* Clears a place in the middle of the screen, and what would show around it only as scraps. Returns
 * the place. */
rect dialog_place(rect screen, int width, int height);
/* Clears and frames the middle of the screen, and returns the inside. */
rect dialog_frame(rect screen, int width, int height, const char *title, const char *keys);

#endif
