/* The files of a state folder one by one: their names, the writing of their texts, and JSON
 * documents that carry a checksum. */
#ifndef RETECS_PIPELINE_STATE_FILES_H
#define RETECS_PIPELINE_STATE_FILES_H

#include "io/store/json.h"

#define HISTORY_FILE "history.csv"
#define AGENT_FILE "agent.json"
#define NEXT_AGENT_FILE "agent.next.json"
#define START_FILE "start.json"
#define PLAN_FILE "plan.json"

#define STATE_HEADER "cycle,test,duration,verdict,rank,planned_duration\n"
#define STATE_FORMAT "retecs-state"
#define PLAN_FORMAT "retecs-plan"
enum { STATE_VERSION = 2, PLAN_VERSION = 1 };

typedef struct {
    char text[4200];
} file_path;

file_path path_in(const char *folder, const char *name);

/* Text that is put together in memory, by writing to `file`. It must not move while it is open. */
typedef struct {
    FILE *file;
    char *text;
    size_t size;
} text_buffer;

bool text_buffer_open(text_buffer *buffer, retecs_error *error);
/* Closes the buffer and returns its text, which the caller frees, or NULL if a write failed. */
char *text_buffer_finish(text_buffer *buffer, retecs_error *error);

/* Replaces the file, atomically, by one text followed by the other. */
bool state_text_save(const char *folder, const char *name, const char *first, const char *second,
                     retecs_error *error);
/* Saves a document with a checksum added. It frees the document, whether it succeeds or not. */
bool state_document_save(const char *folder, const char *name, json_builder *json,
                         retecs_error *error);

typedef bool document_check(const cJSON *document, retecs_error *error);
/* Reads a document, which must pass `check` and match its checksum. The caller frees it. */
cJSON *state_document_read(const char *folder, const char *name, document_check *check,
                           retecs_error *error);

/* Fails with the error that the file differs from what was stored. The message says `how`, unless
 * converted line ends explain the difference. */
bool state_file_changed(const char *folder, const char *name, const char *how, retecs_error *error);

#endif
