#include "engine/settings/program_names.h"

#include <string.h>

#include "base/strings.h"

static program_finder *_Atomic find_opened;

static const program_kind command = {
    .form = PROGRAM_COMMAND,
    .runs_code = true,
    .opening_verb = "runs",
};

static const program_kind python = {
    .form = PROGRAM_PYTHON,
    .runs_code = true,
    .opening_verb = "runs",
    .new_reward_title = "New reward in Python",
};

static const program_kind library = {
    .form = PROGRAM_LIBRARY,
    .runs_code = true,
    .opening_verb = "runs",
};

/* A trace stands in for the agent or reward that made it. */
static const program_kind recording = {
    .form = PROGRAM_RECORDING,
    .opening_verb = "reads",
};

static const struct {
    const char *ending;
    const program_kind *kind;
} file_kinds[] = {
    {".py", &python},
    {".so", &library},
    {".dylib", &library},
    {".csv", &recording},
};

bool names_a_command(const char *name) {
    return strncmp(name, COMMAND_PREFIX, strlen(COMMAND_PREFIX)) == 0;
}

const program_kind *program_kind_of(const char *name) {
    if (names_a_command(name))
        return &command;
    for (size_t i = 0; i < COUNT_OF(file_kinds); i++) {
        if (ends_with_ignoring_case(name, file_kinds[i].ending))
            return file_kinds[i].kind;
    }
    return NULL;
}

bool names_a_program(const char *name) {
    return program_kind_of(name) != NULL;
}

bool names_a_reward_program(const char *name) {
    if (ends_with_ignoring_case(name, ".py"))
        return true;
    /* @FILE holds a formula, whatever its ending. */
    return name[0] != '@' && program_kind_of(name) == &recording;
}

static const void *opened_program(const char *name, program_role role, retecs_error *error) {
    const void *const found = find_opened ? find_opened(name, role) : NULL;
    if (found)
        return found;

    const char *const what = role == AS_AGENT ? "agent" : "reward";
    if (program_kind_of(name) == &recording) {
        error_set(error, RETECS_BAD_USAGE,
                  "%s '%.300s' is a trace that is not open; give it with --%s", what, name, what);
    } else {
        error_set(error, RETECS_BAD_USAGE,
                  "%s '%.300s' is a program, which does not run merely because a file names it; if "
                  "you trust both, give it with --%s",
                  what, name, what);
    }
    return NULL;
}

const retecs_agent_type *opened_agent(const char *name, retecs_error *error) {
    return opened_program(name, AS_AGENT, error);
}

const struct reward_program *opened_reward(const char *name, retecs_error *error) {
    return opened_program(name, AS_REWARD, error);
}

void use_program_finder(program_finder *find) {
    find_opened = find;
}
