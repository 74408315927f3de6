/* Describes an agent or a reward in another process, from its answer to `hello`. */
#ifndef RETECS_OUTSIDE_GREETING_H
#define RETECS_OUTSIDE_GREETING_H

#include "outside/remote.h"

/* These greet `type->server`, which must be set up, and fill in the rest of the type. Free the type
 * whether they succeed or not. */
bool greeting_describe_agent(remote_type *type, const char *name, retecs_error *error);
bool greeting_describe_reward(remote_type *type, const char *name, retecs_error *error);

#endif
