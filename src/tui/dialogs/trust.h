/* Asks before a file runs or unpickles what the user did not name. */
#ifndef RETECS_TUI_DIALOGS_TRUST_H
#define RETECS_TUI_DIALOGS_TRUST_H

#include "explorer/consent.h"
#include "tui/app.h"

/* A yes opens `path` again. */
void ask_for_consent(app *self, const consent *wanted, const char *path);

#endif
