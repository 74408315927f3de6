/* The shell commands that reproduce the explorer's runs. */
#ifndef RETECS_EXPLORER_WORKSPACE_COMMAND_LINE_H
#define RETECS_EXPLORER_WORKSPACE_COMMAND_LINE_H

#include "explorer/model.h"

/* The number of the first run whose agent's file has changed since, which nothing can repeat; 0 if
 * there is none. */
size_t first_outdated_run(const explorer_model *model);
bool command_lines_write(const explorer_model *model, const char *path, retecs_error *error);

#endif
