/* Filling in an explanation's parts. */
#ifndef RETECS_ENGINE_PARTS_H
#define RETECS_ENGINE_PARTS_H

#include <retecs/agent.h>

retecs_named_value named_value(const char *name, double value);
/* Parts beyond the most that fit are summed in the last. */
void explanation_add(retecs_explanation *explanation, const char *name, double amount);

#endif
