#include "engine/agent.h"

#include <string.h>

#include "base/base.h"

retecs_described_agent agent_description(const retecs_agent_type *type) {
    retecs_described_agent description = {.type = *type};
    if (type->flags & RETECS_DESCRIBED) {
        const retecs_described_agent *const given = (const retecs_described_agent *)type;
        memcpy(&description, given, MIN(given->size, sizeof description));
    }
    return description;
}

agent_traits agent_traits_of(const retecs_agent_type *type) {
    const agent_traits *const traits = agent_description(type).traits;
    return traits ? *traits : (agent_traits){0};
}

retecs_named_value named_value(const char *name, double value) {
    retecs_named_value result = {.value = value};
    memcpy(result.name, name, strnlen(name, sizeof result.name - 1));
    return result;
}

void explanation_add(retecs_explanation *explanation, const char *name, double amount) {
    if (explanation->count < RETECS_MAX_PARTS) {
        explanation->parts[explanation->count++] = named_value(name, amount);
        return;
    }
    retecs_named_value *const last = &explanation->parts[RETECS_MAX_PARTS - 1];
    *last = named_value("other parts", last->value + amount);
}
