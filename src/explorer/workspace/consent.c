/* What the user must agree to before a file opens: running a program that it names, or unpickling a
 * saved agent. */
#include <stdlib.h>
#include <string.h>

#include "explorer/workspace/document.h"

void consent_begin(void) {
    outside_forget_unopened();
}

static void ask_to_run(consent *wanted, const char *program) {
    const char *const role = wanted->program.role == AS_AGENT ? "agent" : "reward";
    snprintf(wanted->question, sizeof wanted->question,
             "The file's %s is a program, which can do all that you can. Run it? %s", role,
             program);
}

bool consent_needed_to_run(const char *path, consent *wanted) {
    *wanted = (consent){.program = outside_last_unopened()};
    outside_forget_unopened();
    char *const name = wanted->program.name;
    if (!name[0])
        return false;
    if (names_a_command(name)) {
        ask_to_run(wanted, name);
        return true;
    }

    char found[MAX_FORMULA];
    document_locate_file(name, path, found, sizeof found);
    memcpy(name, found, sizeof found);
    char *const absolute = realpath(name, NULL);
    if (!absolute)
        return false;
    ask_to_run(wanted, absolute);
    free(absolute);
    return true;
}

/* The built-in agents save only numbers, so any text in a saved state is a program's. */
static bool holds_program_state(const cJSON *saved_agent) {
    const cJSON *field;
    cJSON_ArrayForEach(field, json_get(saved_agent, "state")) {
        if (cJSON_IsString(field) && field->valuestring[0])
            return true;
    }
    return false;
}

bool consent_needed_to_load(const document *opened, consent *wanted) {
    if (!opened->workspace_path[0] || opened->agent_was_given)
        return false;
    if (!holds_program_state(opened->input.agent))
        return false;

    /* An agent without a path of its own came with the data, which is then a state folder. */
    const char *const origin =
        opened->input.agent_path[0] ? opened->input.agent_path : opened->workspace->data_path;
    *wanted = (consent){0};
    snprintf(
        wanted->question, sizeof wanted->question,
        "The workspace names a saved agent. Unpickling that can run any code. Load it? %.1024s",
        origin);
    return true;
}

bool consent_give(const consent *wanted, retecs_error *error) {
    if (!wanted->program.name[0])
        return true;
    return outside_open(wanted->program.name, wanted->program.role, error) != NULL;
}
