/* A study's summary as tables and figures for people to read. */
#ifndef RETECS_REPORT_SUMMARY_H
#define RETECS_REPORT_SUMMARY_H

#include "report/names.h"
#include "report/summary_export.h"

void summary_report(const study_summary *summary, report *to);
/* Reports what it takes to repeat a study: the command, the version, the data's hashes and the
 * settings. `varies` may be NULL, and `words` ends with NULL. */
void report_provenance(report *to, const study *finished, const retecs_settings *settings,
                       const bool *varies, char *const *words);

#endif
