#include "engine/agent_names.h"

#include <string.h>

#include "base/strings.h"

static const retecs_agent_type *(*_Atomic find_opened)(const char *name);

bool names_a_program(const char *name) {
    return strncmp(name, COMMAND_PREFIX, strlen(COMMAND_PREFIX)) == 0 || ends_with_ignoring_case(name, ".py") ||
           ends_with_ignoring_case(name, ".so") || ends_with_ignoring_case(name, ".dylib");
}

const retecs_agent_type *agent_names_find(const char *name, retecs_error *error) {
    const retecs_agent_type *const type = find_opened ? find_opened(name) : NULL;
    if (!type)
        error_set(error, RETECS_BAD_USAGE,
                  "agent '%.300s' is a program, which does not run merely because a file names it; if you trust both, "
                  "give it with --agent",
                  name);
    return type;
}

void agent_names_use(const retecs_agent_type *(*find)(const char *name)) {
    find_opened = find;
}
