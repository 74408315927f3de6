/* What `retecs plan` says on standard error about the plan that it has made. */
#ifndef RETECS_CLI_PLAN_NOTES_H
#define RETECS_CLI_PLAN_NOTES_H

#include "pipeline/pipeline.h"

/* Sums up the plan in the run's record, and notes where it strays from the budget or leaves out a
 * test that matters. `cycle` is its number in the pipeline. */
void print_plan_notes(const retecs_run *run, const plan_request *request, size_t cycle);

#endif
