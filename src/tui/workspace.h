/* Workspaces: the data's path and hash, the runs and forks, and the position, as versioned JSON. */
#ifndef RETECS_TUI_WORKSPACE_H
#define RETECS_TUI_WORKSPACE_H

#include "tui/app.h"

typedef struct {
    cJSON *document; /* owns the strings below */
    const char *data_path, *data_hash;
    const char *agent_path, *agent_hash; /* NULL without a loaded agent */
    const char *theme_name, *test, *search;
    read_options reading;
    recipe runs[MOST_TRACKS];
    bool bands[MOST_TRACKS];
    size_t run_count;
    position at;
    what_if imagined;
} workspace;

bool workspace_save(const app *self, const char *path, retecs_error *error);
workspace *workspace_read(const source_spec *spec, retecs_error *error);
void workspace_free(workspace *saved);

#endif
