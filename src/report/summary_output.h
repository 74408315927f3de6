/* A study's summary as CSV and JSON. */
#ifndef RETECS_REPORT_SUMMARY_OUTPUT_H
#define RETECS_REPORT_SUMMARY_OUTPUT_H

#include "study/summary.h"

void summary_write_csv(const study_summary *summary, FILE *out);
bool summary_write_json(const study_summary *summary, FILE *out, retecs_error *error);

#endif
