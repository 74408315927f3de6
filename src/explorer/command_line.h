/* The shell commands that reproduce the explorer's runs. */
#ifndef RETECS_EXPLORER_COMMAND_LINE_H
#define RETECS_EXPLORER_COMMAND_LINE_H

#include "explorer/model.h"

/* Why no command gives this run, in words that follow its name; NULL if one does. */
const char *command_line_obstacle(const recipe *plan);
bool command_lines_write(const explorer_model *model, const char *path, retecs_error *error);

#endif
