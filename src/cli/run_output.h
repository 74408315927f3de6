/* What `retecs run` prints at the end: a summary as text or JSON, or the cycles as CSV. */
#ifndef RETECS_CLI_RUN_OUTPUT_H
#define RETECS_CLI_RUN_OUTPUT_H

#include "cli/command.h"
#include "study/diagnosis/findings.h"

/* Prints the finished run in the form that --format asks for. `watcher` has seen all its cycles. */
bool print_run(const arguments *args, dataset *data, const retecs_run *run,
               const quick_watch *watcher, retecs_error *error);

#endif
