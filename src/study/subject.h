/* What a run is made from: a history, and perhaps a saved agent to go on from. */
#ifndef RETECS_STUDY_SUBJECT_H
#define RETECS_STUDY_SUBJECT_H

#include "io/csv/dataset.h"
#include "io/store/agent_file.h"

typedef struct {
    dataset *data;
    cJSON *agent;          /* NULL for a fresh one */
    char agent_path[4096]; /* empty unless the user named one */
    sha256_text agent_hash;
} subject;

/* `path` is what dataset_open takes, or a state folder; `agent_path` may be NULL. The settings that the folder or
 * the agent holds replace `settings`. Close the subject whether this succeeds or not. */
bool subject_open(subject *opened, const char *path, const read_options *options, const char *agent_path,
                  retecs_settings *settings, retecs_error *error);
retecs_run *subject_run(const subject *opened, const retecs_settings *settings, retecs_error *error);
void subject_close(subject *opened);

#endif
