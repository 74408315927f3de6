/* Workspaces: the data's path and hash, the runs and forks, and the position, as versioned JSON. */
#ifndef RETECS_EXPLORER_WORKSPACE_WORKSPACE_H
#define RETECS_EXPLORER_WORKSPACE_WORKSPACE_H

#include "explorer/model.h"

typedef struct {
    cJSON *document; /* owns the strings below */
    const char *data_path, *data_hash;
    const char *agent_path, *agent_hash; /* NULL without a loaded agent */
    const char *theme_name;
    read_options reading;
    model_start start;
    played_cycle *orders; /* the pool that owns the played runs' orders */
    /* The screen and its views keep their members in this object too. It may be NULL. */
    const cJSON *position;
} workspace;

/* Starts a workspace's document. The caller adds what the screen keeps to `*position_object`, and
 * saves it. */
json_builder workspace_make(const explorer_model *model, const char *theme_name,
                            cJSON **position_object);
/* Reads all of a workspace that does not need its history. */
workspace *workspace_read(const source_spec *spec, retecs_error *error);
/* Reads the runs' edited verdicts and played orders, once their history is open. */
bool workspace_attach(workspace *saved, const retecs_history *history, retecs_error *error);
void workspace_free(workspace *saved);

#endif
