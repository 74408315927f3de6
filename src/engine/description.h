/* Reads any agent's description, whichever headers the agent was compiled against. */
#ifndef RETECS_ENGINE_DESCRIPTION_H
#define RETECS_ENGINE_DESCRIPTION_H

#include <retecs/describe.h>

/* A copy, in which whatever the agent does not give is zero. */
retecs_described_agent agent_description(const retecs_agent_type *type);

#endif
