/* Writing a workspace, a trace or a screenshot: choose what, name the file, agree to overwrite. */
#ifndef RETECS_TUI_DIALOGS_WRITE_H
#define RETECS_TUI_DIALOGS_WRITE_H

#include "tui/app.h"

handler open_write_menu;
/* Writes a workspace. If the path is empty, it asks for one. */
void write_workspace(app *self, const char *path);

#endif
