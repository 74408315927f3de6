/* A run's input: a data set, and perhaps a saved agent to go on from. */
#ifndef RETECS_STUDY_RUN_INPUT_H
#define RETECS_STUDY_RUN_INPUT_H

#include "engine/run.h"
#include "io/csv/dataset.h"
#include "io/store/agent_file.h"

typedef struct {
    dataset *data;
    cJSON *agent;          /* NULL if runs start with a fresh agent */
    char agent_path[4096]; /* empty unless the user named the agent's file */
    sha256_text agent_hash;
} run_input;

/* Reads the data at `path`, which is what dataset_open takes or a state folder, and the saved agent
 * at `agent_path`, which may be NULL. The settings that the folder or the agent holds replace
 * `settings`. Close the input whether this succeeds or not. */
bool run_input_open(run_input *input, const char *path, const read_options *options,
                    const char *agent_path, retecs_settings *settings, retecs_error *error);
void run_input_close(run_input *input);

/* Starts a run on the input's data. It goes on from the saved agent, if there is one. */
retecs_run *run_input_start(const run_input *input, const retecs_settings *settings,
                            run_options options, retecs_error *error);

/* Refuses a pipe, a device or the terminal, since reading one again could wait for ever. */
bool can_be_reopened(const char *path, retecs_error *error);

#endif
