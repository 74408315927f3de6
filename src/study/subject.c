#include "study/subject.h"

#include <sys/stat.h>

#include "io/csv/feature_columns.h"
#include "io/csv/history_csv.h"
#include "pipeline/respelling.h"
#include "pipeline/state_folder.h"

static bool open_folder(subject *opened, const char *path, retecs_settings *settings, retecs_error *error) {
    state_folder state;
    if (state_open(&state, path, STATE_READ, error) &&
        (state.cycles || FAIL(error, "%s: no cycle has been learned yet", path))) {
        if (state_first_agent(&state, &opened->agent, error)) opened->data = state_history(&state, error);
        *settings = state.settings;
    }
    state_close(&state);
    return opened->data && adopt_spellings(opened->agent, opened->data->history, error);
}

bool subject_open(subject *opened, const char *path, const read_options *options, const char *agent_path,
                  retecs_settings *settings, retecs_error *error) {
    *opened = (subject){0};
    struct stat status;
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode)) {
        if (agent_path) return FAIL_USAGE(error, "a state folder has its own agent, so --load-agent does not apply");
        return open_folder(opened, path, settings, error);
    }
    if (agent_path) {
        snprintf(opened->agent_path, sizeof opened->agent_path, "%s", agent_path);
        opened->agent = agent_file_read(&(source_spec){.path = agent_path}, &opened->agent_hash, error);
        if (!opened->agent) return false;
        if (!agent_file_settings(opened->agent, settings, error)) return FAIL_WITHIN(error, "%s", agent_path);
    }
    read_options reading = *options;
    want_columns(&reading, settings);
    opened->data = dataset_open(path, &reading, error);
    return opened->data && settings_use_data(settings, opened->data, error);
}

retecs_run *subject_run(const subject *opened, const retecs_settings *settings, retecs_error *error) {
    if (!provide_columns(opened->data, settings, error)) return NULL;
    retecs_run *run = agent_file_resume(opened->agent, opened->data->history, settings, error);
    if (!run && opened->agent_path[0]) error_prefix(error, "%s", opened->agent_path);
    return run;
}

void subject_close(subject *opened) {
    dataset_free(opened->data);
    cJSON_Delete(opened->agent);
    *opened = (subject){0};
}
