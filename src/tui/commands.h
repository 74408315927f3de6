/* The command line that `:` opens, with completion and history. */
#ifndef RETECS_TUI_COMMANDS_H
#define RETECS_TUI_COMMANDS_H

#include "tui/app.h"

handler open_command_line, repeat_search, take_tour;

/* Returns the name of the command at `index`, or NULL past the last. `*usage` gets its arguments
 * and what it does, or NULL if it does not apply now. */
const char *command_offered(const app *self, size_t index, const char **usage);
/* Runs a line as if it were typed after `:`. */
void command_run(app *self, const char *text);
/* Runs the command at `index`. If it takes an argument, the command line opens for that instead. */
void command_begin(app *self, size_t index);
/* Undoes if the direction is negative, and otherwise redoes. It goes through the changes to the
 * runs, and beyond those through the files that were opened. */
void undo_or_redo(app *self, int direction);

#endif
