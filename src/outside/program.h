/* A program that speaks the agents' protocol: how it is started, and its idle processes. */
#ifndef RETECS_OUTSIDE_PROGRAM_H
#define RETECS_OUTSIDE_PROGRAM_H

#include <cjson/cJSON.h>
#include <pthread.h>
#include <retecs/agent.h>

#include "base/base.h"
#include "engine/formula/reward.h"
#include "engine/settings/program_names.h"
#include "outside/child.h"

enum { PROTOCOL_VERSION = 1 };

/* Zeroed, it is empty. If memory runs out, `failed` says so. */
typedef struct {
    char *bytes;
    size_t size, capacity;
    bool failed;
} request;

/* Each message is begun, given its members, and ended. */
void request_begin(request *self, const char *phase);
void request_end(request *self);
void request_add_count(request *self, const char *key, size_t count);
void request_add_text(request *self, const char *key, const char *text);
/* `options`: the agent's own settings. */
void request_add_options(request *self, const retecs_settings *settings);
/* `state_names`. */
void request_add_state_names(request *self, const retecs_settings *settings);
/* `cycle`, `budget`, and a list for each thing that is known of the rows. */
void request_add_rows(request *self, const retecs_scene *scene);
/* `cycle`, `ranks` and `rewards`. */
void request_add_outcome(request *self, const retecs_scene *scene, const retecs_outcome *outcome);
/* For a reward: `cycle`, `napfd` where that is known, and `rows`, each a list of the variables in
 * `names`. */
void request_add_rewarded(request *self, const reward *opened);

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

/* Starts a process and returns its answer to `hello`, for the caller to free. The process is then
 * idle. */
cJSON *program_greet(program *self, retecs_error *error);
/* An idle process, or a new one. */
child *program_take(program *self, retecs_error *error);
void program_give_back(program *self, child *process);

/* The answer, for the caller to free. If there is none or it holds an error: NULL. Where the
 * process is of no further use, it is stopped and `*process` becomes NULL. */
cJSON *program_ask(const program *self, child **process, const request *sent, retecs_error *error);

#endif
