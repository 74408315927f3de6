/* The files of a state folder one by one: their names, and JSON documents that carry a checksum. */
#ifndef RETECS_PIPELINE_STATE_FILES_H
#define RETECS_PIPELINE_STATE_FILES_H

#include <sha2.h>

#include "engine/settings/limits.h"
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
bool state_text_save(const char *folder, const char *name, const char *first, const char *second,
                     retecs_error *error);
/* Adds the checksum, and frees the document. */
bool state_document_save(const char *folder, const char *name, json_builder *json,
                         retecs_error *error);

typedef bool document_check(const cJSON *document, retecs_error *error);
cJSON *state_document_read(const char *folder, const char *name, document_check *check,
                           retecs_error *error);

/* Fails, saying that the file differs from what was stored and how; `how` serves unless its line
 * ends explain it. */
bool state_file_changed(const char *folder, const char *name, const char *how, retecs_error *error);

/* The hash's inner state after `offset` bytes. All zeros stand for the file's start. */
typedef struct {
    size_t offset;
    uint32_t words[8];
} hash_mark;

typedef struct {
    SHA2_CTX context;
    size_t size;    /* of all that has been hashed, from the file's start */
    hash_mark mark; /* the latest one passed; there is one every 256 KiB */
} running_hash;

running_hash running_hash_from(hash_mark mark);
void running_hash_add(running_hash *hash, const char *bytes, size_t size);
/* Takes in the file up to `end`, or to its own end if that comes first. False sets errno. */
bool running_hash_read(running_hash *hash, int descriptor, size_t end);
sha256_text running_hash_text(const running_hash *hash);

void hash_mark_to_json(json_builder *json, cJSON *parent, const char *key, const hash_mark *mark);
/* The file's start if `object` is NULL or no mark. */
hash_mark hash_mark_from_json(const cJSON *object);

typedef struct {
    former_limits *items; /* oldest first */
    size_t count, capacity;
} limits_list;

/* Both use the keys of `object` itself. */
void limits_to_json(json_builder *json, cJSON *object, const cycle_limits *limits);
bool limits_from_json(const cJSON *object, cycle_limits *limits, retecs_error *error);

bool limits_list_add(limits_list *list, size_t until, const cycle_limits *limits,
                     retecs_error *error);
/* Adds to `array` those that held after cycle `after`. */
void limits_list_to_json(json_builder *json, cJSON *array, const limits_list *list, size_t after);
bool limits_list_from_json(const cJSON *array, limits_list *list, retecs_error *error);

#endif
