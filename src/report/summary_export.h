/* A study's summary as CSV and JSON, for programs to read. */
#ifndef RETECS_REPORT_SUMMARY_EXPORT_H
#define RETECS_REPORT_SUMMARY_EXPORT_H

#include <stdio.h>

#include "study/summary.h"

void summary_write_csv(const study_summary *summary, FILE *out);
bool summary_write_json(const study_summary *summary, FILE *out, retecs_error *error);

#endif
