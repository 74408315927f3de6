/* A pipeline's state folder: history.csv, agent.json, and at times plan.json and start.json.
 *
 * agent.json names the hash of the history that it has learned. A commit writes agent.next.json, replaces
 * history.csv, and then renames the former. So at any instant one of the two agents matches the history, and that
 * pair is the state. A lock on the folder makes commands take turns. */
#ifndef RETECS_PIPELINE_STATE_FOLDER_H
#define RETECS_PIPELINE_STATE_FOLDER_H

#include "io/csv/dataset.h"
#include "io/store/agent_file.h"

#define STATE_HEADER "cycle,test,duration,verdict,rank,planned_duration\n"

typedef enum { STATE_READ, STATE_WRITE } state_access;

typedef struct {
    const char *path;
    int lock;

    bool unrenamed; /* the agent was found in agent.next.json */
    cJSON *agent;   /* NULL if there is no state yet */
    cJSON *start;   /* the pre-trained agent that it began from, or NULL */
    cJSON *plan;    /* the plan for the coming cycle, or NULL */
    whole_text history;
    retecs_settings settings;
    size_t cycles;
    bool planned;         /* a plan has been made, so the settings are fixed */
    const cJSON *learned; /* digests of the results fed since the last planned cycle began */
    sha256_text start_hash;
} state_folder;

/* Locks and checks the folder, and changes nothing in it. Close it whether this succeeds or not. */
bool state_open(state_folder *state, const char *path, state_access access, retecs_error *error);
void state_close(state_folder *state);
/* Reads agent.json anew, after a commit. The caller frees it. */
cJSON *state_read_agent(const state_folder *state, retecs_error *error);
/* The history as it ran, with the durations that were planned with. */
dataset *state_history(const state_folder *state, retecs_error *error);
/* Keeps a copy of a saved agent as the start of a new state. */
bool state_set_start(state_folder *state, const char *agent_path, retecs_error *error);
/* Stores the run's agent, with `rows` (which may be empty) added to the history as one more cycle. `digest`, if not
 * NULL, joins `learned`. */
bool state_commit(state_folder *state, retecs_run *run, const char *rows, const char *digest, retecs_error *error);

/* A document for state_save_plan, to which the caller adds the plan. */
json_builder state_start_plan(const state_folder *state);
bool state_save_plan(state_folder *state, json_builder *plan, retecs_error *error);

#endif
