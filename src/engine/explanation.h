/* Why the policy gives one row more or less than others, for any agent. */
#ifndef RETECS_ENGINE_EXPLANATION_H
#define RETECS_ENGINE_EXPLANATION_H

#include <retecs/agent.h>

#include "base/base.h"

#define AVERAGE_ROW SIZE_MAX

retecs_named_value named_value(const char *name, double value);
/* Parts beyond the most that fit are summed in the last. */
void explanation_add(retecs_explanation *explanation, const char *name, double amount);

/* Splits the row's priority into `base`, which is that of row `other` or the mean of all for AVERAGE_ROW, and parts.
 * They come from the agent's `contrast`, else from its `explain`, else from its policy alone. `policy` holds the
 * priorities of the scene's rows. False if out of memory. */
bool explain_against(const void *agent, const retecs_scene *scene, const double *policy, size_t row, size_t other,
                     retecs_explanation *explanation);

#endif
