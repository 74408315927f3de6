/* The shell commands that reproduce the explorer's runs. */
#ifndef RETECS_EXPLORER_COMMAND_LINE_H
#define RETECS_EXPLORER_COMMAND_LINE_H

#include "explorer/model.h"

bool command_lines_write(const explorer_model *model, const char *path, retecs_error *error);

#endif
