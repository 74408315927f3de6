/* Why the policy gives one row more or less than others, for any agent. */
#ifndef RETECS_ENGINE_EXPLAIN_EXPLANATION_H
#define RETECS_ENGINE_EXPLAIN_EXPLANATION_H

#include <retecs/agent.h>

#include "base/base.h"
#include "engine/agent.h"

/* In place of a row to compare with, this stands for the mean of all rows. */
#define AVERAGE_ROW SIZE_MAX

/* Splits the row's priority into `base`, which is the priority of row `other`, and parts. The parts
 * come from the agent's `contrast` if it has one, else from its `explain`, and else from its policy
 * alone. `policy` holds the priorities of the scene's rows. False if out of memory. */
bool explain_against(const void *agent, const retecs_scene *scene, const double *policy, size_t row,
                     size_t other, retecs_explanation *explanation);

#endif
