#include "engine/settings/program_names.h"

#include <string.h>

#include "base/strings.h"

static program_finder *_Atomic find_opened;

bool names_a_recording(const char *name) {
    return ends_with_ignoring_case(name, ".csv") &&
           strncmp(name, COMMAND_PREFIX, strlen(COMMAND_PREFIX)) != 0;
}

bool names_a_program(const char *name) {
    return strncmp(name, COMMAND_PREFIX, strlen(COMMAND_PREFIX)) == 0 ||
           ends_with_ignoring_case(name, ".py") || ends_with_ignoring_case(name, ".so") ||
           ends_with_ignoring_case(name, ".dylib") || names_a_recording(name);
}

bool names_a_reward_program(const char *name) {
    return ends_with_ignoring_case(name, ".py") || (name[0] != '@' && names_a_recording(name));
}

static const void *opened(const char *name, program_role role, retecs_error *error) {
    const char *const what = role == AS_AGENT ? "agent" : "reward";
    const void *const found = find_opened ? find_opened(name, role) : NULL;
    if (!found && names_a_recording(name)) {
        error_set(error, RETECS_BAD_USAGE,
                  "%s '%.300s' is a trace that is not open; give it with --%s", what, name, what);
    } else if (!found) {
        error_set(error, RETECS_BAD_USAGE,
                  "%s '%.300s' is a program, which does not run merely because a file names it; if "
                  "you trust both, give it with --%s",
                  what, name, what);
    }
    return found;
}

const retecs_agent_type *opened_agent(const char *name, retecs_error *error) {
    return opened(name, AS_AGENT, error);
}

const struct reward_program *opened_reward(const char *name, retecs_error *error) {
    return opened(name, AS_REWARD, error);
}

void use_program_finder(program_finder *find) {
    find_opened = find;
}
