/* Retrying tests that are expected to take longer than the whole budget. The expectation may rest
 * on one hang, and only a run can correct it, so they are tried again: last, and on top of the
 * budget. */
#ifndef RETECS_PIPELINE_RETRIES_H
#define RETECS_PIPELINE_RETRIES_H

#include "pipeline/pipeline.h"

/* Tells whether the row is not forced, and is too long by a duration that the user did not give. */
bool awaits_retry(const retecs_run *run, const plan_request *request, size_t row);
/* Returns in how many cycles, at the latest, a test will be retried that has run before and is left
 * out of this plan. */
size_t cycles_until_retry(const retecs_run *run, size_t row);
/* Adds the retries that are due to the request's packing. */
bool retries_add(retecs_run *run, const plan_request *request, retecs_error *error);

#endif
