/* A run as CSV: a line for each row (the trace), or for each cycle. */
#ifndef RETECS_IO_CSV_TRACE_H
#define RETECS_IO_CSV_TRACE_H

#include <stdio.h>

#include "engine/history.h"

void trace_write_header(FILE *out, size_t history_length);
void trace_write_cycle(FILE *out, const retecs_history *history, size_t history_length, const retecs_record *record);

typedef enum { AS_CSV, AS_JSON } cycles_format;

/* CSV with a header, or a JSON array with a line for each cycle. */
void cycles_write(FILE *out, const retecs_metrics *cycles, size_t count, cycles_format format);

#endif
