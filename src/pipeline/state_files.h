/* The files of a state folder one by one: their names, and JSON documents that carry a checksum. */
#ifndef RETECS_PIPELINE_STATE_FILES_H
#define RETECS_PIPELINE_STATE_FILES_H

#include "io/store/json.h"

#define HISTORY_FILE "history.csv"
#define AGENT_FILE "agent.json"
#define NEXT_AGENT_FILE "agent.next.json"
#define START_FILE "start.json"
#define PLAN_FILE "plan.json"

typedef struct {
    char text[4200];
} file_path;

file_path path_in(const char *folder, const char *name);
/* Replaces the file by the two texts, atomically. */
bool state_text_save(const char *folder, const char *name, const char *first, const char *second, retecs_error *error);
/* Adds the checksum, and frees the document. */
bool state_document_save(const char *folder, const char *name, json_builder *json, retecs_error *error);

typedef bool document_check(const cJSON *document, retecs_error *error);
cJSON *state_document_read(const char *folder, const char *name, document_check *check, retecs_error *error);

/* Fails, saying that the file differs from what was stored and how; `how` serves unless its line ends explain it. */
bool state_file_changed(const char *folder, const char *name, const char *how, retecs_error *error);

#endif
