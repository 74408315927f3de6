/* Why the policy gives one row more or less than others, for any agent. */
#ifndef RETECS_ENGINE_EXPLAIN_EXPLANATION_H
#define RETECS_ENGINE_EXPLAIN_EXPLANATION_H

#include <retecs/agent.h>

#include "base/base.h"
#include "engine/agent.h"

#define AVERAGE_ROW SIZE_MAX

/* Splits the row's priority into `base`, which is that of row `other` or the mean of all for
 * AVERAGE_ROW, and parts. They come from the agent's `contrast`, else from its `explain`, else from
 * its policy alone. `policy` holds the priorities of the scene's rows. False if out of memory. */
bool explain_against(const void *agent, const retecs_scene *scene, const double *policy, size_t row,
                     size_t other, retecs_explanation *explanation);

#endif
