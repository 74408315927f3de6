#include "explorer/consent.h"

#include <stdlib.h>
#include <string.h>

void consent_begin(void) {
    outside_take_missed();
}

bool consent_needed_to_run(const char *path, consent *wanted) {
    *wanted = (consent){.program = outside_take_missed()};
    char *const name = wanted->program.name;
    if (!name[0]) return false;
    const bool is_command = strncmp(name, COMMAND_PREFIX, strlen(COMMAND_PREFIX)) == 0;
    char found[MAX_FORMULA];
    locate_file(name, path, found, sizeof found);
    if (!is_command) memcpy(name, found, sizeof found);
    char *const absolute = is_command ? NULL : realpath(name, NULL);
    if (!is_command && !absolute) return false;
    snprintf(wanted->question, sizeof wanted->question,
             "The file's %s is a program, which can do all that you can. Run it? %s",
             wanted->program.role == AS_AGENT ? "agent" : "reward", absolute ? absolute : name);
    free(absolute);
    return true;
}

bool consent_needed_to_load(const document *opened, consent *wanted) {
    const cJSON *field;
    bool has_text = false; /* built-in agents save numbers */
    cJSON_ArrayForEach(field, json_get(opened->origin.agent, "state"))
        has_text |= cJSON_IsString(field) && field->valuestring[0];
    if (!has_text || !opened->workspace_path[0] || opened->agent_was_given) return false;
    *wanted = (consent){0};
    snprintf(wanted->question, sizeof wanted->question,
             "The workspace names a saved agent. Unpickling that can run any code. Load it? %.1024s",
             opened->origin.agent_path[0] ? opened->origin.agent_path : opened->start->data_path);
    return true;
}

bool consent_give(const consent *wanted, retecs_error *error) {
    return !wanted->program.name[0] || outside_open(wanted->program.name, wanted->program.role, error);
}
