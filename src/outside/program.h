/* A program that speaks the agents' protocol: how it is started, and its idle processes. */
#ifndef RETECS_OUTSIDE_PROGRAM_H
#define RETECS_OUTSIDE_PROGRAM_H

#include <cjson/cJSON.h>
#include <pthread.h>

#include "engine/agent_names.h"
#include "outside/child.h"
#include "outside/requests.h"

enum { MOST_IDLE = 16 };

/* Starting an interpreter takes longer than a run, so a process serves one agent after another. */
typedef struct {
    const char *words[5]; /* ends with NULL */
    char *preamble;       /* a line to send before the protocol; may be NULL */
    double timeout;       /* for each answer, in seconds */
    child *idle[MOST_IDLE];
    size_t idle_count;
    pthread_mutex_t lock;
} program;

/* Both need `words` or `command` to outlive the program. Free it whether they succeed or not. */
bool program_of_command(program *self, const char *command, retecs_error *error);
/* The file is read now, so that saving it later changes no run. */
bool program_of_python(program *self, const char *path, program_role role, retecs_error *error);
void program_free(program *self);

/* Starts a process and returns its answer to `hello`, for the caller to free. The process is then idle. */
cJSON *program_greet(program *self, retecs_error *error);
/* An idle process, or a new one. */
child *program_take(program *self, retecs_error *error);
void program_give_back(program *self, child *process);

/* The answer, for the caller to free. If there is none or it holds an error: NULL. Where the process is of no further
 * use, it is stopped and `*process` becomes NULL. */
cJSON *program_ask(const program *self, child **process, const request *sent, retecs_error *error);

#endif
