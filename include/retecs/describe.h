/* What an agent says about itself, beyond its callbacks. */
#ifndef RETECS_DESCRIBE_H
#define RETECS_DESCRIBE_H

#include <retecs/agent.h>

/* An agent with a description. Set RETECS_DESCRIBED in `type.flags`, and use `&described.type` as any other type.
 * The struct grows only at its end, and members past `size` count as zero. */
typedef struct {
    retecs_agent_type type;
    size_t size; /* sizeof(retecs_described_agent) */
} retecs_described_agent;

#endif
