/* The settings form, built from the table of settings. It serves both a new run and a fork. */
#ifndef RETECS_TUI_DIALOGS_SETTINGS_FORM_H
#define RETECS_TUI_DIALOGS_SETTINGS_FORM_H

#include "tui/app.h"

/* Opens the form. With `forking`, its settings hold only from this cycle on, in a new run. */
void open_settings(app *screen, int forking);

#endif
