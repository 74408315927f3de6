/* Planning a cycle: fills in unknown durations, and takes the first half of the step. */
#ifndef RETECS_PIPELINE_PLAN_H
#define RETECS_PIPELINE_PLAN_H

#include "pipeline/pipeline.h"

/* Whether the row is too long, by a duration that is not the user's word. */
bool awaits_retry(const retecs_run *run, const plan_request *request, size_t row);
/* In how many cycles at the latest a test that has run before and is left out now will be retried.
 */
size_t cycles_until_retry(const retecs_run *run, size_t row);

#endif
