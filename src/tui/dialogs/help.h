/* The menu that ? opens: every action and command that applies here. Typing filters it, and Enter
 * runs a line. */
#ifndef RETECS_TUI_DIALOGS_HELP_H
#define RETECS_TUI_DIALOGS_HELP_H

#include "tui/app.h"

/* Returns what a key would do now, and fills `amount`; or returns NULL if it would do nothing. */
typedef const action *action_finder(const app *self, int key, int *amount);

/* Opens the menu. `own` are the shown view's actions, and may be NULL. */
void open_help(app *self, const action *own, const action *shared, action_finder *find);

#endif
