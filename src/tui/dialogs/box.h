/* The box that a dialog lies in. */
#ifndef RETECS_TUI_DIALOGS_BOX_H
#define RETECS_TUI_DIALOGS_BOX_H

#include "tui/canvas.h"

/* Clears and frames the middle of the screen, and returns the inside. */
rect dialog_frame(rect screen, int width, int height, const char *title, const char *keys);

#endif
