/* The control sequences (CSI and SS3) in which terminals send special keys and the mouse. */
#ifndef RETECS_TUI_SEQUENCES_H
#define RETECS_TUI_SEQUENCES_H

#include "tui/keys.h"

/* `bytes` start with Esc and then [ or O. Returns the sequence's length, or 0 if its end has not come yet.
   The key is 0 where the sequence means nothing here, and PRESS_PASTE where it opens a paste. */
size_t sequence_read(const unsigned char *bytes, size_t size, event *next);

#endif
