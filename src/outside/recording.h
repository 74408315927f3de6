/* An agent or a reward that gives again what a trace has recorded. It is data, and runs no code. */
#ifndef RETECS_OUTSIDE_RECORDING_H
#define RETECS_OUTSIDE_RECORDING_H

#include "engine/formula/reward.h"

typedef struct recording recording;

/* Reads a trace. A reward needs its columns `rank` and `reward`, and an agent its `priority`.
 * `name` must outlive the recording. */
recording *recording_read(const char *path, const char *name, bool as_reward, retecs_error *error);
/* Returns the retecs_agent_type or the reward_program that replays the recording. */
const void *recording_loaded(const recording *self);
void recording_free(recording *self);

#endif
