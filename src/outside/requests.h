/* The lines that the program sends to an agent. docs/protocol.md defines them. */
#ifndef RETECS_OUTSIDE_REQUESTS_H
#define RETECS_OUTSIDE_REQUESTS_H

#include <retecs/agent.h>

#include "base/base.h"
#include "engine/reward.h"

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
/* For a reward: `cycle`, `napfd` where that is known, and `rows`, each a list of the variables in `names`. */
void request_add_rewarded(request *self, const reward *opened);

#endif
