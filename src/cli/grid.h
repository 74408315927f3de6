/* Settings given as lists, and their product. */
#ifndef RETECS_CLI_GRID_H
#define RETECS_CLI_GRID_H

#include "cli/command.h"

/* Every combination, with the setting given last changing fastest. The caller frees them. */
retecs_settings *grid_expand(const arguments *args, size_t *count, retecs_error *error);

#endif
