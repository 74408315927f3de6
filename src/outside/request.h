/* The lines that retecs sends to an agent or a reward in another process. docs/protocol.md defines
 * them. */
#ifndef RETECS_OUTSIDE_REQUEST_H
#define RETECS_OUTSIDE_REQUEST_H

#include <retecs/agent.h>

#include "base/base.h"
#include "engine/formula/reward.h"

/* A JSON object as it is being written. A zeroed request is empty. */
typedef struct {
    char *bytes;
    size_t size, capacity;
    bool failed; /* memory ran out */
} request;

/* Each request is begun, given its members, and ended. Beginning again reuses its memory. */
void request_begin(request *self, const char *phase);
void request_end(request *self);
/* Copies a request that has been begun. The caller frees the copy's bytes. */
request request_copy(const request *self);

void request_add_count(request *self, const char *key, size_t count);
void request_add_text(request *self, const char *key, const char *text);
/* Adds `options`, which are the agent's own settings. */
void request_add_options(request *self, const retecs_settings *settings);
/* Adds `state_names`, with a name for each number of a test's state. */
void request_add_state_names(request *self, const retecs_settings *settings);
/* Adds `cycle`, `budget`, and a list for each thing that is known of the rows. */
void request_add_rows(request *self, const retecs_scene *scene);
/* Adds `cycle`, `ranks` and `rewards`. */
void request_add_outcome(request *self, const retecs_scene *scene, const retecs_outcome *outcome);
/* Adds what a reward needs: `cycle`, `napfd` where that is known, the variables' `names`, and
 * `rows`, each of which lists the values of those variables. */
void request_add_reward_inputs(request *self, const reward *opened);

#endif
