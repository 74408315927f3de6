/* The SHA-256 of a file that only grows, which a later command can go on with from a mark near the end. */
#ifndef RETECS_PIPELINE_RUNNING_HASH_H
#define RETECS_PIPELINE_RUNNING_HASH_H

#include <sha2.h>

#include "io/store/json.h"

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

#endif
