/* A diagnosis as text or JSON. */
#ifndef RETECS_REPORT_DIAGNOSIS_H
#define RETECS_REPORT_DIAGNOSIS_H

#include "io/store/settings_io.h"
#include "report/report.h"
#include "study/diagnosis/diagnosis.h"

/* `settings` have `auto` knowledge settled. */
void diagnosis_report(const diagnosis *found, const dataset *data, const retecs_settings *settings,
                      report *to);
bool diagnosis_write_json(const diagnosis *found, const dataset *data,
                          const retecs_settings *settings, FILE *out, retecs_error *error);
void findings_to_json(json_builder *json, const char *key, const finding_list *findings,
                      const retecs_history *history);

#endif
