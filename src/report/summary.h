/* A study's summary: as tables and figures for people, and as CSV and JSON. */
#ifndef RETECS_REPORT_SUMMARY_H
#define RETECS_REPORT_SUMMARY_H

#include "report/names.h"

void summary_report(const study_summary *summary, report *to);
/* The command, settings, version and data hashes. `words` ends with NULL. */
void report_provenance(report *to, const study *of, const retecs_settings *settings,
                       const bool *varies, char *const *words);

void summary_write_csv(const study_summary *summary, FILE *out);
bool summary_write_json(const study_summary *summary, FILE *out, retecs_error *error);

#endif
