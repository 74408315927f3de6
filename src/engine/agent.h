/* The engine's side of an agent: its description, and the parts of its explanations. */
#ifndef RETECS_ENGINE_AGENT_H
#define RETECS_ENGINE_AGENT_H

#include <retecs/agent.h>
#include <retecs/describe.h>

/* What the program's own agents say of themselves, beyond the public description. */
typedef struct retecs_agent_traits {
    /* It replays a trace, so it cannot run under other settings or seeds. */
    bool is_recording;
    /* These are set if it cannot be asked about other states. The first is said in place of a
     * what-if, and the second under the map of its policy. */
    const char *without_what_if;
    const char *without_map;
    /* How to look into its neural network, if it has one. See agents/network.h. */
    const struct network_access *network;
} agent_traits;

/* Any agent's description, whichever headers it was compiled against. What it does not give is
 * zero. */
retecs_described_agent agent_description(const retecs_agent_type *type);
/* Any agent's traits. They are zero for a user's own agent. */
agent_traits agent_traits_of(const retecs_agent_type *type);

/* Pairs a value with a name, which is cut short if it does not fit. */
retecs_named_value named_value(const char *name, double value);
/* Adds a part to an explanation. Once it is full, further parts are summed in its last. */
void explanation_add(retecs_explanation *explanation, const char *name, double amount);

#endif
