/* The SHA-256 of a file that only grows. A later command can go on from a mark near the file's end,
 * without reading what lies before it. */
#ifndef RETECS_PIPELINE_RUNNING_HASH_H
#define RETECS_PIPELINE_RUNNING_HASH_H

#include <sha2.h>

#include "io/store/json.h"

/* The hash's inner state after `offset` bytes. All zeros stand for the file's start. */
typedef struct {
    size_t offset;
    uint32_t words[8];
} hash_mark;

#define MARK_AT_START ((hash_mark){0})

typedef struct {
    SHA2_CTX context;
    size_t size;    /* of all that has been hashed, from the file's start */
    hash_mark mark; /* the latest one passed; there is one every 256 KiB */
} running_hash;

running_hash running_hash_from(hash_mark mark);
void running_hash_add(running_hash *hash, const char *bytes, size_t size);
/* Hashes the file up to `end`, or to its own end if that comes first. A failure sets errno. */
bool running_hash_read(running_hash *hash, int descriptor, size_t end);
/* Returns the hash of the bytes so far. More can still be added. */
sha256_text running_hash_text(const running_hash *hash);

void hash_mark_to_json(json_builder *json, cJSON *parent, const char *key, const hash_mark *mark);
/* Reads a mark. If `object` is NULL or not a valid mark, the result is the file's start. */
hash_mark hash_mark_from_json(const cJSON *object);

#endif
