/* Opening and reading a pipeline's state folder: history.csv, agent.json, and at times plan.json,
 * start.json and after-N.json.
 *
 * agent.json names the hash of the history that it has learned. A commit (state_commit.h) has three
 * steps: it writes agent.next.json, appends to history.csv or replaces it, and renames
 * agent.next.json to agent.json. So after an interruption, the state is whichever of the two agents
 * matches the history. If neither does, because an append was cut short, agent.next.json says where
 * the append began, and the rest is cut off. A lock on the folder makes commands take turns. */
#ifndef RETECS_PIPELINE_STATE_FOLDER_H
#define RETECS_PIPELINE_STATE_FOLDER_H

#include "base/number.h"
#include "io/csv/dataset.h"
#include "io/store/agent_file.h"
#include "pipeline/running_hash.h"
#include "pipeline/state_files.h"
#include "pipeline/stored_limits.h"

typedef enum {
    STATE_READ,
    STATE_CHANGE, /* the folder must hold a state already */
    STATE_WRITE   /* the folder is created if need be */
} state_access;

typedef struct {
    const char *path;
    int lock; /* the folder's descriptor, which holds the lock */

    bool unrenamed; /* the agent was found in agent.next.json */
    bool torn;      /* history.csv ends in a part of a cycle that was never committed */

    cJSON *agent;              /* NULL if there is no state yet */
    cJSON *start;              /* the pre-trained agent that it began from, or NULL */
    cJSON *plan;               /* the plan for the coming cycle, or NULL */
    running_hash history_hash; /* of what is committed */
    sha256_text start_hash;    /* of start.json */

    /* Under STATE_WRITE, these have the limits of the pending plan. */
    retecs_settings settings;
    cycle_limits latest; /* of the latest cycle */
    limits_list former;  /* of the cycles before the latest change of limits */

    size_t cycles;
    size_t pruned;        /* how many of the cycles have left the history */
    bool planned;         /* a plan has been made, which fixes all settings except the limits */
    const cJSON *learned; /* digests of the results fed since the last planned cycle began */
    const cJSON *listed;  /* the names in the latest plan that was learned, or NULL */
} state_folder;

/* Locks and checks the folder. Of a long history it checks only the end, which holds the latest
 * cycle. It changes nothing, except that a writer clears away an append that was cut short. Call
 * state_close whether this succeeds or not. */
bool state_open(state_folder *state, const char *path, state_access access, retecs_error *error);
void state_close(state_folder *state);
/* Reads agent.json anew, after a commit. The caller frees the document. */
cJSON *state_read_agent(const state_folder *state, retecs_error *error);
/* Keeps a copy of a saved agent as the start of a new state. */
bool state_set_start(state_folder *state, const char *agent_path, retecs_error *error);

/* Reads and checks all that is committed of history.csv. The caller frees the text. */
char *state_history_text(const state_folder *state, retecs_error *error);
/* Reads the history as it ran, with the durations and limits that its plans were made with. */
dataset *state_history(const state_folder *state, retecs_error *error);
/* Gets the agent as it was before the history's first cycle, for the caller to free. It is NULL if
 * the pipeline began with a fresh agent and has never been pruned. */
bool state_first_agent(const state_folder *state, cJSON **agent, retecs_error *error);
/* Names the file that holds the first agent once `pruned` cycles are gone. */
short_text pruned_agent_name(size_t pruned);

/* Takes back an append, by cutting history.csv to `size` bytes. A failure sets errno. */
bool state_cut_history(const state_folder *state, size_t size);
/* Fails with the error that errno explains. `verb` is what could not be done to the file. */
bool state_fail_on(const state_folder *state, const char *verb, const char *name,
                   retecs_error *error);

#endif
