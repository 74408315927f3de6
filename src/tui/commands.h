/* The command line that `:` opens, with completion and history. */
#ifndef RETECS_TUI_COMMANDS_H
#define RETECS_TUI_COMMANDS_H

#include "tui/app.h"

handler open_command_line, repeat_search, take_tour;
/* A command's name; NULL past the last. `*usage` becomes NULL if it does not apply now. */
const char *command_offered(const app *self, size_t index, const char **usage);
void command_run(app *self, const char *text);
/* Runs it, or opens the command line for its argument. */
void command_begin(app *self, size_t index);
/* Back with a negative direction, else forth: through the changes to the runs, and then the files
 * opened. */
void undo_or_redo(app *self, int direction);

#endif
