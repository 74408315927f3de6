/* The text of the latest paste, as one line. A PRESS_PASTE event says that it is whole. */
#ifndef RETECS_TUI_PASTE_H
#define RETECS_TUI_PASTE_H

#include "base/base.h"

void paste_begin(void);
/* Line ends and tabs become spaces, but line ends at the very end are dropped, as are other controls. */
void paste_add(int character);
/* Unicode characters, ended by 0. Of a long paste there is as much as fills any editor. */
const int *paste_characters(void);

#endif
