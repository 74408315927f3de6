/* Questions that take a yes: leaving with unsaved runs, and trusting what a file names. */
#ifndef RETECS_TUI_DIALOGS_CONFIRM_H
#define RETECS_TUI_DIALOGS_CONFIRM_H

#include "explorer/workspace/document.h"
#include "tui/app.h"

handler ask_to_quit;

/* A yes opens `path` again. */
void ask_for_consent(app *self, const consent *wanted, const char *path);

#endif
