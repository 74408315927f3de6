/* Settings that are given as lists, and the grid of all their combinations. */
#ifndef RETECS_CLI_GRID_H
#define RETECS_CLI_GRID_H

#include "cli/command.h"

/* Returns every combination of the settings that the arguments list, each applied over `base`. The
 * setting that was given last changes fastest. The caller frees the array. */
retecs_settings *grid_expand(const arguments *args, const retecs_settings *base, size_t *count,
                             retecs_error *error);

#endif
