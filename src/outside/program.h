/* A program that speaks the agents' protocol: how it is started, and its idle processes. */
#ifndef RETECS_OUTSIDE_PROGRAM_H
#define RETECS_OUTSIDE_PROGRAM_H

#include <cjson/cJSON.h>
#include <pthread.h>

#include "base/base.h"
#include "engine/settings/program_names.h"
#include "outside/child.h"
#include "outside/request.h"

enum { PROTOCOL_VERSION = 1, MOST_IDLE = 16 };

/* Starting an interpreter takes longer than a run, so a process serves one agent after another. */
typedef struct {
    const char *words[5]; /* the command line; ends with NULL */
    char *preamble;       /* a line to send before the protocol; may be NULL */
    double timeout;       /* for each answer, in seconds */
    child *idle[MOST_IDLE];
    size_t idle_count;
    pthread_mutex_t lock; /* guards the idle processes */
} program;

/* Sets up a program that is a shell command. `command` must outlive the program. Free the program
 * whether this succeeds or not. */
bool program_of_command(program *self, const char *command, retecs_error *error);
/* Sets up a program that is a Python file. The file is read at once, so that saving it later
 * changes no run. Free the program whether this succeeds or not. */
bool program_of_python(program *self, const char *path, program_role role, retecs_error *error);
void program_free(program *self);

/* Starts a process and returns its answer to `hello`, for the caller to free. The process is then
 * idle. */
cJSON *program_greet(program *self, retecs_error *error);
/* Returns an idle process, or else starts a new one. */
child *program_take(program *self, retecs_error *error);
/* Keeps the process as an idle one, or stops it if there are enough. It may be NULL. */
void program_give_back(program *self, child *process);

/* Sends a request and returns the answer, for the caller to free. Returns NULL if there is no
 * answer, or if the answer reports an error. Where the process is of no further use, it is stopped
 * and `*process` becomes NULL. */
cJSON *program_ask(const program *self, child **process, const request *sent, retecs_error *error);

#endif
