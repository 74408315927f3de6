/* The page's entry point, in place of cli/main.c: it has only the explorer. */
#include <errno.h>
#include <spawn.h>

#include "cli/command.h"
#include "outside/outside.h"

/* Pictures are converted by a program, which is then reported as missing. */
int posix_spawnp(pid_t *pid, const char *file, const posix_spawn_file_actions_t *actions, // NOLINT
                 const posix_spawnattr_t *attributes, char *const *words,
                 char *const *environment) {
    return ENOENT;
}

/* It returns only on failure: once the explorer has opened, the worker brings its events. */
static void start(int argc, char **argv, retecs_error *error) {
    arguments args;
    if (!arguments_parse(&args, &explore_command, argc - 1, argv + 1, error))
        return;
    if (!arguments_open_agents(&args, error))
        return;
    explore_command.run(&args, error);
}

int main(int argc, char **argv) {
    retecs_error error = {0};
    outside_start();
    outside_forbid_code(
        "a browser cannot run programs, such as Python agents; that needs retecs installed");
    start(argc, argv, &error);
    print_note("%s", error.message);
    return 1;
}
