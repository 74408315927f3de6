/* The command line that `:` opens, with completion and history. */
#ifndef RETECS_TUI_COMMANDS_H
#define RETECS_TUI_COMMANDS_H

#include "tui/app.h"

handler open_command_line, repeat_search;
/* Back with a negative direction, else forth: through the changes to the runs, and then the files opened. */
void undo_or_redo(app *self, int direction);

#endif
