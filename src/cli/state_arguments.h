/* What `plan`, `learn` and `prune` share: --state, --load-agent, and settings that the first plan
 * fixes. */
#ifndef RETECS_CLI_STATE_ARGUMENTS_H
#define RETECS_CLI_STATE_ARGUMENTS_H

#include "cli/command.h"
#include "pipeline/state_folder.h"

#define STATE_FLAG                                                                                 \
    { "state", "DIR", "the state folder (default .retecs)" }
#define START_FLAG                                                                                 \
    { "load-agent", "FILE", "start a new state from a saved agent" }

const char *state_path(const arguments *args);
/* Opens the state folder for writing, and settles its settings. For a plan, `columns` are those of
 * its list of tests; for results, pass NULL. Close the state whether this succeeds or not. */
bool arguments_state(const arguments *args, const char *columns, state_folder *state,
                     retecs_error *error);

#endif
