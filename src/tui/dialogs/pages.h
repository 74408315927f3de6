/* Pages to read: the glossary, the data, what the user's agent printed, and the why pane at full
 * size. */
#ifndef RETECS_TUI_DIALOGS_PAGES_H
#define RETECS_TUI_DIALOGS_PAGES_H

#include "tui/app.h"

/* Opens the glossary, in which Tab calls `back`. */
void open_glossary(app *self, handler *back);
handler open_agent_output, open_data_info, open_why;
/* Explains the selected test against another, and opens the why pane if need be. With `choose`, it
 * makes the selected test that other one instead. */
void open_versus(app *self, int choose);

#endif
