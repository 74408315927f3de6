/* Seeded synthetic histories. */
#ifndef RETECS_IO_CSV_GENERATE_H
#define RETECS_IO_CSV_GENERATE_H

#include <stdio.h>

#include "base/base.h"

typedef struct {
    size_t scenario; /* an index, as for scenario_name_at */
    size_t tests, cycles;
    uint64_t seed;
    double presence;    /* the chance that a test is in a cycle */
    bool retecs_layout; /* the authors' columns, with LastRun and LastResults */
} generate_options;

const char *scenario_name_at(size_t index);
const char *scenario_help(size_t index);
/* The column in which the scenario of this name lists changed files. NULL if it lists none, or if
 * there is no such scenario. */
const char *scenario_changes_column(const char *name);

/* Writes a synthetic history as CSV. */
bool generate_history(const generate_options *wanted, FILE *out, retecs_error *error);

#endif
