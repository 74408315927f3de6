/* An agent or a reward that gives again what a trace has recorded. It is data, and runs no code. */
#ifndef RETECS_OUTSIDE_RECORDING_H
#define RETECS_OUTSIDE_RECORDING_H

#include "engine/formula/reward.h"

typedef struct recording recording;

/* `name` must outlive it. A reward needs the columns `rank` and `reward`, and an agent `priority`.
 */
recording *recording_read(const char *path, const char *name, bool as_reward, retecs_error *error);
/* A retecs_agent_type or a reward_program. */
const void *recording_loaded(const recording *self);
void recording_free(recording *self);

#endif
