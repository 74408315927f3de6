/* Names that stand for a program, and the rule that naming one runs nothing. */
#ifndef RETECS_ENGINE_AGENT_NAMES_H
#define RETECS_ENGINE_AGENT_NAMES_H

#include <retecs/agent.h>

#include "base/base.h"

#define COMMAND_PREFIX "exec:"

/* FILE.py, FILE.so, FILE.dylib or exec:COMMAND. */
bool names_a_program(const char *name);
/* The agent of that name that the user has had opened. Any other is refused, saying how to allow it. */
const retecs_agent_type *agent_names_find(const char *name, retecs_error *error);
/* Where opened agents are looked up. Only the program sets this: in the library there are none. */
void agent_names_use(const retecs_agent_type *(*find)(const char *name));

#endif
