/* What `retecs plan` says on stderr about the plan that it has made. */
#ifndef RETECS_CLI_PLAN_NOTES_H
#define RETECS_CLI_PLAN_NOTES_H

#include "pipeline/pipeline.h"

void print_plan_notes(const retecs_run *run, const plan_request *request, size_t cycle);

#endif
