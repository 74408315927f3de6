#include "study/run_input.h"

#include <sys/stat.h>

#include "base/system.h"
#include "io/csv/feature_columns.h"
#include "io/csv/history_csv.h"
#include "pipeline/spellings.h"
#include "pipeline/state_folder.h"

static bool is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

/* Leaves the input without data if it fails. */
static void read_state(run_input *input, const state_folder *state, const char *path,
                       retecs_settings *settings, retecs_error *error) {
    if (!state->cycles) {
        error_set(error, RETECS_BAD_DATA, "%s: no cycle has been learned yet", path);
        return;
    }
    if (state_first_agent(state, &input->agent, error))
        input->data = state_history(state, error);
    *settings = state->settings;
}

static bool open_state_folder(run_input *input, const char *path, retecs_settings *settings,
                              retecs_error *error) {
    state_folder state;
    if (state_open(&state, path, STATE_READ, error))
        read_state(input, &state, path, settings, error);
    state_close(&state);
    if (!input->data)
        return false;
    return adopt_spellings(input->agent, input->data->history, error);
}

static bool load_agent(run_input *input, const char *path, retecs_settings *settings,
                       retecs_error *error) {
    snprintf(input->agent_path, sizeof input->agent_path, "%s", path);
    input->agent = agent_file_read(&(source_spec){.path = path}, &input->agent_hash, error);
    if (!input->agent)
        return false;
    if (!agent_file_settings(input->agent, settings, error))
        return FAIL_WITHIN(error, "%s", path);
    return true;
}

bool run_input_open(run_input *input, const char *path, const read_options *options,
                    const char *agent_path, retecs_settings *settings, retecs_error *error) {
    *input = (run_input){0};
    if (is_folder(path)) {
        if (agent_path) {
            return FAIL_USAGE(error,
                              "a state folder has its own agent, so --load-agent does not apply");
        }
        return open_state_folder(input, path, settings, error);
    }
    if (agent_path && !load_agent(input, agent_path, settings, error))
        return false;

    read_options with_columns = *options;
    want_columns(&with_columns, settings);
    input->data = dataset_open(path, &with_columns, error);
    if (!input->data)
        return false;
    return settings_use_data(settings, input->data, error);
}

void run_input_close(run_input *input) {
    dataset_free(input->data);
    cJSON_Delete(input->agent);
    *input = (run_input){0};
}

retecs_run *run_input_start(const run_input *input, const retecs_settings *settings,
                            run_options options, retecs_error *error) {
    if (!provide_columns(input->data, settings, error))
        return NULL;
    retecs_run *const run =
        agent_file_resume(input->agent, input->data->history, settings, options, error);
    if (!run && input->agent_path[0])
        error_prefix(error, "%s", input->agent_path);
    return run;
}

bool can_be_reopened(const char *path, retecs_error *error) {
    if (is_stream(path))
        return FAIL_USAGE(error, "%s is no ordinary file or folder", path);
    return true;
}
