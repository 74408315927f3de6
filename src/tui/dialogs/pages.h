/* Pages to read: the glossary, the data, and the why pane at full size. */
#ifndef RETECS_TUI_DIALOGS_PAGES_H
#define RETECS_TUI_DIALOGS_PAGES_H

#include "tui/app.h"

/* Tab calls `back`. */
void open_glossary(app *self, handler *back);
handler open_agent_output, open_data_info, open_why;
/* Explains against another test, opening the why pane if need be; with `choose`, picks that test
 * instead. */
void open_versus(app *self, int choose);

#endif
