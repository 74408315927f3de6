/* What `retecs plan` prints on standard output: the tests to run, as names or as JSON. */
#ifndef RETECS_CLI_PLAN_OUTPUT_H
#define RETECS_CLI_PLAN_OUTPUT_H

#include "pipeline/pipeline.h"

typedef struct {
    const retecs_run *run; /* its record is the plan */
    const plan_request *request;
    size_t cycle;
    size_t worker; /* whose tests to print, counted from 1; 0 for all workers */
} cycle_plan;

/* Prints the names of the scheduled tests, one a line, in the order in which they are to run. */
void print_plan_names(const cycle_plan *plan);
/* Prints the scheduled tests and those left out, each with its priority and a reason. */
bool print_plan_json(const cycle_plan *plan, retecs_error *error);

#endif
