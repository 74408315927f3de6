/* Saved agents: versioned JSON with the settings, the tests' names, and every field of the agent's
 * archive. */
#ifndef RETECS_IO_STORE_AGENT_FILE_H
#define RETECS_IO_STORE_AGENT_FILE_H

#include <retecs/io.h>

#include "engine/run.h"
#include "io/store/settings_io.h"

enum { AGENT_FILE_MIB = 1024 };

/* Makes the document of the run's agent. */
json_builder agent_file_make(retecs_run *run);
/* The same with only the tests that are not 0 in `kept`, which must include all that the agent
 * refers to. */
json_builder agent_file_make_for(retecs_run *run, const uint8_t *kept);
/* Reads a document and checks its format. `hash` may be NULL. */
cJSON *agent_file_read(const source_spec *spec, sha256_text *hash, retecs_error *error);
bool agent_file_check(const cJSON *document, retecs_error *error);
/* Takes the settings that the agent was saved under, as a base for others. */
bool agent_file_settings(const cJSON *document, retecs_settings *settings, retecs_error *error);
/* Makes a run that goes on from the saved agent, or a fresh one if `document` is NULL. See
 * retecs_run_resume. */
retecs_run *agent_file_resume(const cJSON *document, retecs_history *history,
                              const retecs_settings *settings, run_options options,
                              retecs_error *error);

#endif
