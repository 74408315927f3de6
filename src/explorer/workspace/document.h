/* What the explorer opens: a history with settings, a state folder, or a workspace. */
#ifndef RETECS_EXPLORER_WORKSPACE_DOCUMENT_H
#define RETECS_EXPLORER_WORKSPACE_DOCUMENT_H

#include "explorer/workspace/workspace.h"
#include "outside/outside.h"

typedef struct study study;

typedef struct {
    run_input input;
    workspace *workspace;          /* read from the file, or made up if there is none */
    char workspace_path[MAX_PATH]; /* empty without a file */
    char notice[1024];             /* for the first screen; may be empty */
    bool agent_was_given;          /* by the user, in place of the one that the workspace names */
    bool shows_sweep;              /* it was opened to show its sweep */
} document;

/* Makes a document of one run, at cycle 1. It takes over the input, even on failure. */
document *document_of_input(run_input *opened, const retecs_settings *settings,
                            retecs_error *error);
/* Opens a workspace. `data_path` and `agent_path`, unless NULL, replace those that it names. */
document *document_of_workspace(const char *path, const char *data_path, const char *agent_path,
                                retecs_error *error);
/* Makes a document with a run for each of some of a sweep's jobs, which must share one history. */
document *document_of_cells(explorer_sweep *sweep, const size_t *jobs, size_t count,
                            retecs_error *error);
/* Opens a study as a sweep, along with its first run. It takes over the study, even on failure. */
document *document_of_study(study *grid, const read_options *reading, const char *agent_path,
                            retecs_error *error);
/* Opens the study in a --raw file, or in shards, as a sweep. */
document *document_of_raw(char *const *paths, size_t count, const read_options *reading,
                          retecs_error *error);
/* Opens a sample, a folder, or an ordinary file of any kind. A history is run under `settings`. */
document *document_open(const char *path, const retecs_settings *settings, retecs_error *error);
void document_free(document *self);

/* Gives the path of a file that a workspace names as `stored`. If the file is no longer there, it
 * is looked for beside the workspace. */
void document_locate_file(const char *stored, const char *workspace_path, char *path, size_t size);

/* A question that the user must agree to before a file opens. Its functions are in consent.c. */
typedef struct {
    program_name program; /* its name is empty where the question is about a saved agent */
    char question[2 * MAX_PATH];
} consent;

/* Call this before each attempt to open a file. */
void consent_begin(void);
/* Whether the attempt on `path` failed for a program that the user has not named. */
bool consent_needed_to_run(const char *path, consent *wanted);
/* Whether the document is a workspace that brings a program's saved state. Nothing has been
 * unpickled yet. */
bool consent_needed_to_load(const document *opened, consent *wanted);
/* Opens the program, if the question was about one. */
bool consent_give(const consent *wanted, retecs_error *error);

#endif
