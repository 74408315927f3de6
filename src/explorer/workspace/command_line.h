/* The shell commands that reproduce the explorer's runs. */
#ifndef RETECS_EXPLORER_WORKSPACE_COMMAND_LINE_H
#define RETECS_EXPLORER_WORKSPACE_COMMAND_LINE_H

#include "explorer/model.h"

/* The number, from 1, of the first run that nothing can repeat, because the file of its agent or
 * reward has changed since. It is 0 if there is none. */
size_t first_outdated_run(const explorer_model *model);
/* Writes a shell script with a `retecs run` for each run that flags can describe. */
bool command_lines_write(const explorer_model *model, const char *path, retecs_error *error);

#endif
