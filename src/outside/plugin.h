/* Loads an agent that was compiled to a shared library. */
#ifndef RETECS_OUTSIDE_PLUGIN_H
#define RETECS_OUTSIDE_PLUGIN_H

#include <retecs/describe.h>

#include "base/base.h"

/* Loads the library at `path`, and fills in the description of its agent. The agent is called
 * `name`, whatever it calls itself. Its code stays loaded until the program ends. */
bool plugin_load(const char *path, const char *name, retecs_described_agent *described,
                 retecs_error *error);

#endif
