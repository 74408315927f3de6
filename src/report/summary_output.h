/* A study's summary as CSV, JSON, text or a page. */
#ifndef RETECS_REPORT_SUMMARY_OUTPUT_H
#define RETECS_REPORT_SUMMARY_OUTPUT_H

#include "report/report.h"
#include "study/summary.h"

void summary_write_csv(const study_summary *summary, FILE *out);
bool summary_write_json(const study_summary *summary, FILE *out, retecs_error *error);
void summary_report(const study_summary *summary, report *to);
/* The command, settings, version and data hashes. `words` ends with NULL. */
void report_provenance(report *to, const study *of, const retecs_settings *settings, const bool *varies,
                       char *const *words);

#endif
