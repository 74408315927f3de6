/* A study's summary as tables and figures for people to read. */
#ifndef RETECS_REPORT_SUMMARY_REPORT_H
#define RETECS_REPORT_SUMMARY_REPORT_H

#include "report/report.h"
#include "study/summary.h"

void summary_report(const study_summary *summary, report *to);
/* The command, settings, version and data hashes. `words` ends with NULL. */
void report_provenance(report *to, const study *of, const retecs_settings *settings, const bool *varies,
                       char *const *words);

#endif
