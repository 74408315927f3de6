/* Tests that are expected to take longer than the whole budget. The expectation may rest on one hang, and only a run
 * can correct it, so they are tried again: last, and on top of the budget. */
#ifndef RETECS_PIPELINE_RETRIES_H
#define RETECS_PIPELINE_RETRIES_H

#include "pipeline/pipeline.h"

/* Adds the retries that are due to the run's schedule. */
bool retries_add(retecs_run *run, const plan_request *request, retecs_error *error);
/* Whether the row is too long, by a duration that is not the user's word. */
bool awaits_retry(const retecs_run *run, const plan_request *request, size_t row);
/* In how many cycles at the latest a test that has run before and is left out now will be retried. */
size_t cycles_until_retry(const retecs_run *run, size_t row);

#endif
