/* A diagnosis as JSON. */
#ifndef RETECS_REPORT_DIAGNOSIS_JSON_H
#define RETECS_REPORT_DIAGNOSIS_JSON_H

#include "io/store/settings_io.h"
#include "study/diagnosis/diagnosis.h"

/* Writes the whole document. In `settings`, `auto` knowledge must have been settled. */
bool diagnosis_write_json(const diagnosis *result, const dataset *data,
                          const retecs_settings *settings, FILE *out, retecs_error *error);
/* Adds the findings to the root of a document, as a list under `key`. */
void findings_to_json(json_builder *json, const char *key, const finding_list *findings,
                      const retecs_history *history);

#endif
