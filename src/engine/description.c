#include "engine/description.h"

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
