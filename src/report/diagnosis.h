/* A diagnosis as a report for people to read. */
#ifndef RETECS_REPORT_DIAGNOSIS_H
#define RETECS_REPORT_DIAGNOSIS_H

#include "report/diagnosis_json.h"
#include "report/report.h"
#include "study/diagnosis/diagnosis.h"

/* Reports the scores, the losses, the findings and the remedies. In `settings`, `auto` knowledge
 * must have been settled. */
void diagnosis_report(const diagnosis *result, const dataset *data, const retecs_settings *settings,
                      report *to);

#endif
