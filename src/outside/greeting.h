/* Makes an agent's type from its answer to `hello`. */
#ifndef RETECS_OUTSIDE_GREETING_H
#define RETECS_OUTSIDE_GREETING_H

#include "outside/remote.h"

/* `type->server` is ready. Free the type whether this succeeds or not. */
bool greeting_describe(remote_type *type, const char *name, retecs_error *error);
bool greeting_describe_reward(remote_type *type, const char *name, retecs_error *error);
void remote_type_free(remote_type *type);

#endif
