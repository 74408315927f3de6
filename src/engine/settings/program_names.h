/* Names that stand for a program, and the rule that naming one runs nothing. */
#ifndef RETECS_ENGINE_SETTINGS_PROGRAM_NAMES_H
#define RETECS_ENGINE_SETTINGS_PROGRAM_NAMES_H

#include <retecs/agent.h>

#include "base/base.h"

#define COMMAND_PREFIX "exec:"

/* FILE.csv: a trace, which stands in for the agent or reward that made it. */
bool names_a_recording(const char *name);
/* Of an agent: that, FILE.py, FILE.so, FILE.dylib or exec:COMMAND. */
bool names_a_program(const char *name);
/* FILE.py or FILE.csv. */
bool names_a_reward_program(const char *name);

typedef enum { AS_AGENT, AS_REWARD } program_role;

/* The agent or reward of that name that the user has had opened. Any other is refused, saying how
 * to allow it. */
const retecs_agent_type *opened_agent(const char *name, retecs_error *error);
const struct reward_program *opened_reward(const char *name, retecs_error *error);

typedef const void *program_finder(const char *name, program_role role);
/* Where they are looked up. Only the program sets this: in the library there are none. */
void use_program_finder(program_finder *find);

#endif
