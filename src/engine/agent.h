/* The engine's side of an agent: its description, and the parts of its explanations. */
#ifndef RETECS_ENGINE_AGENT_H
#define RETECS_ENGINE_AGENT_H

#include <retecs/agent.h>
#include <retecs/describe.h>

/* A copy, in which whatever the agent does not give is zero. */
retecs_described_agent agent_description(const retecs_agent_type *type);

retecs_named_value named_value(const char *name, double value);
/* Parts beyond the most that fit are summed in the last. */
void explanation_add(retecs_explanation *explanation, const char *name, double amount);

#endif
