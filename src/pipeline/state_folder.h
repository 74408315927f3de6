/* A pipeline's state folder: history.csv, agent.json, and at times plan.json, start.json and
 * after-N.json.
 *
 * agent.json names the hash of the history that it has learned. A commit writes agent.next.json,
 * appends to history.csv or replaces it, and then renames the former. The state is the agent that
 * matches the history. Where neither does, because an append was cut short, agent.next.json says
 * where that began, and the rest is cut off. A lock on the folder makes commands take turns. */
#ifndef RETECS_PIPELINE_STATE_FOLDER_H
#define RETECS_PIPELINE_STATE_FOLDER_H

#include "base/number.h"
#include "io/csv/dataset.h"
#include "io/store/agent_file.h"
#include "pipeline/state_files.h"

#define STATE_HEADER "cycle,test,duration,verdict,rank,planned_duration\n"

/* STATE_WRITE creates the folder if need be; STATE_CHANGE wants a state in it. */
typedef enum { STATE_READ, STATE_CHANGE, STATE_WRITE } state_access;

typedef struct {
    const char *path;
    int lock;

    bool unrenamed;       /* the agent was found in agent.next.json */
    bool torn;            /* history.csv ends in a part of a cycle that was never committed */
    cJSON *agent;         /* NULL if there is no state yet */
    cJSON *start;         /* the pre-trained agent that it began from, or NULL */
    cJSON *plan;          /* the plan for the coming cycle, or NULL */
    running_hash history; /* of what is committed */
    retecs_settings
        settings;        /* with the pending plan's limits, where the folder is open for writing */
    cycle_limits latest; /* of the latest cycle */
    limits_list former;
    size_t cycles;
    size_t pruned;        /* how many of them have left the history */
    bool planned;         /* a plan has been made, so the settings are fixed, but for the limits */
    const cJSON *learned; /* digests of the results fed since the last planned cycle began */
    const cJSON *listed;  /* the names in the latest plan that was learned, or NULL */
    sha256_text start_hash;
} state_folder;

/* Locks and checks the folder. Of a long history it checks only the end, which holds the latest
 * cycle. It changes nothing, except that a writer clears away a cut append. Close it whether this
 * succeeds or not. */
bool state_open(state_folder *state, const char *path, state_access access, retecs_error *error);
void state_close(state_folder *state);
/* Reads agent.json anew, after a commit. The caller frees it. */
cJSON *state_read_agent(const state_folder *state, retecs_error *error);
/* Keeps a copy of a saved agent as the start of a new state. */
bool state_set_start(state_folder *state, const char *agent_path, retecs_error *error);

/* All of history.csv, checked, for the caller to free. */
char *state_history_text(const state_folder *state, retecs_error *error);
/* The history as it ran, with the durations and limits that were planned with. */
dataset *state_history(const state_folder *state, retecs_error *error);
/* The agent as it was before the history's first cycle, for the caller to free; NULL for a fresh
 * one. */
bool state_first_agent(const state_folder *state, cJSON **agent, retecs_error *error);
/* The file that holds it once `pruned` cycles are gone. */
short_text pruned_agent_name(size_t pruned);

/* Stores the run's agent, with `rows` (which may be empty) added to the history as one more cycle.
 * `digest`, if not NULL, joins `learned`. */
bool state_commit(state_folder *state, retecs_run *run, const char *rows, const char *digest,
                  retecs_error *error);
/* Stores `agent`, a document that agent_file_make began, with `text` in place of the whole history.
 */
bool state_rewrite(state_folder *state, json_builder *agent, const char *text, retecs_error *error);

/* A document for state_save_plan, to which the caller adds the plan. */
json_builder state_start_plan(const state_folder *state);
bool state_save_plan(state_folder *state, json_builder *plan, retecs_error *error);

#endif
