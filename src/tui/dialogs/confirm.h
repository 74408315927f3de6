/* Questions that take a yes: leaving with unsaved runs, and trusting what a file names. */
#ifndef RETECS_TUI_DIALOGS_CONFIRM_H
#define RETECS_TUI_DIALOGS_CONFIRM_H

#include "explorer/workspace/document.h"
#include "tui/app.h"

/* Quits, but asks first if forks or added runs would be lost. */
handler ask_to_quit;

/* Asks before a file runs or unpickles something that the user did not name. A yes opens `path`
 * again. */
void ask_for_consent(app *self, const consent *wanted, const char *path);

#endif
