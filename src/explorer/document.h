/* What the explorer opens: a history with settings, a state folder, or a workspace. */
#ifndef RETECS_EXPLORER_DOCUMENT_H
#define RETECS_EXPLORER_DOCUMENT_H

#include "explorer/workspace.h"

typedef struct {
    subject origin;
    workspace *start;              /* made up, unless there is a file */
    char workspace_path[MAX_PATH]; /* empty without one */
    char notice[1024];             /* for the first screen; may be empty */
    bool agent_was_given;          /* by the user, in place of the one that the workspace names */
} document;

/* One run at cycle 1. It takes over the subject, even on failure. */
document *document_of_subject(subject *opened, const retecs_settings *settings, retecs_error *error);
/* `data_path` and `agent_path` stand in for the workspace's own; either may be NULL. */
document *document_of_workspace(const char *path, const char *data_path, const char *agent_path, retecs_error *error);
/* A sample, a folder, or an ordinary file of any kind. A history is run under `settings`. */
document *document_open(const char *path, const retecs_settings *settings, retecs_error *error);
void document_free(document *self);
/* Where a file lies that a workspace names. One that has moved is looked for beside the workspace. */
void locate_file(const char *stored, const char *workspace_path, char *path, size_t size);

#endif
