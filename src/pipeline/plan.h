/* Planning a cycle: fills in unknown durations, and takes the first half of the step. A caller of
 * pipeline_plan gets from here all that it needs to explain the plan. */
#ifndef RETECS_PIPELINE_PLAN_H
#define RETECS_PIPELINE_PLAN_H

#include "pipeline/pipeline.h"
#include "pipeline/retries.h"

#endif
