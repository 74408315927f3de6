/* The text of the latest paste, as one line. A PRESS_PASTE event says that it is whole. */
#ifndef RETECS_TUI_PASTE_H
#define RETECS_TUI_PASTE_H

/* Forgets the paste before. */
void paste_begin(void);
/* Adds a character. Tabs and line ends become spaces, but line ends at the very end are dropped, as
 * are other control characters. */
void paste_add(int character);
/* Returns the paste's Unicode characters, ended by 0. Of a long paste, as much is kept as fills any
 * editor. */
const int *paste_characters(void);

#endif
