/* A run as CSV: a line for each row (the trace), or for each cycle. */
#ifndef RETECS_IO_CSV_TRACE_H
#define RETECS_IO_CSV_TRACE_H

#include <stdio.h>

#include "engine/run.h"

void trace_write_header(FILE *out, const retecs_run *run);
/* Writes a line for each row of the run's latest cycle. */
void trace_write_cycle(FILE *out, const retecs_run *run);

typedef enum { AS_CSV, AS_JSON } cycles_format;

/* Writes the cycles' metrics, a line for each cycle, as CSV with a header or as a JSON array. */
void cycles_write(FILE *out, const retecs_metrics *cycles, size_t count, cycles_format format);

#endif
