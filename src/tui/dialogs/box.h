/* The box that a dialog lies in. */
#ifndef RETECS_TUI_DIALOGS_BOX_H
#define RETECS_TUI_DIALOGS_BOX_H

#include "tui/canvas.h"

/* Clears a place in the middle of the screen, and returns it. Parts of the view that would show
 * around it only as scraps are cleared too. */
rect dialog_place(rect screen, int width, int height);
/* Clears and frames the middle of the screen, and returns the inside, which has `height` lines if
 * there is room. `keys` goes on the lower edge. */
rect dialog_frame(rect screen, int width, int height, const char *title, const char *keys);

#endif
