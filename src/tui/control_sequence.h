/* The control sequences (CSI and SS3) in which terminals send special keys and the mouse. */
#ifndef RETECS_TUI_CONTROL_SEQUENCE_H
#define RETECS_TUI_CONTROL_SEQUENCE_H

#include "tui/keys.h"

/* Reads the sequence at `bytes`, which start with Esc and then [ or O. Returns its length, or 0 if
 * its end has not come yet. The event's key is 0 if the sequence means nothing here, and
 * PRESS_PASTE if it opens a paste. */
size_t control_sequence_read(const unsigned char *bytes, size_t size, event *next);

#endif
