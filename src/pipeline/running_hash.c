#include "pipeline/running_hash.h"

#include <limits.h>
#include <string.h>
#include <unistd.h>

/* This is a whole number of SHA-256's blocks, so that no bytes wait in its buffer at a mark. */
enum { MARK_EVERY = 1 << 18 };
enum { READ_CHUNK_BYTES = 1 << 16 };

running_hash running_hash_from(hash_mark mark) {
    running_hash hash = {.size = mark.offset, .mark = mark};
    SHA256Init(&hash.context);
    if (mark.offset)
        memcpy(hash.context.state.st32, mark.words, sizeof mark.words);
    hash.context.bitcount[0] = CHAR_BIT * (uint64_t)mark.offset;
    return hash;
}

static void set_mark(running_hash *hash) {
    hash->mark.offset = hash->size;
    memcpy(hash->mark.words, hash->context.state.st32, sizeof hash->mark.words);
}

void running_hash_add(running_hash *hash, const char *bytes, size_t size) {
    while (size) {
        const size_t to_next_mark = MARK_EVERY - hash->size % MARK_EVERY;
        const size_t piece = MIN(size, to_next_mark);
        SHA256Update(&hash->context, (const uint8_t *)bytes, piece);
        hash->size += piece;
        if (piece == to_next_mark)
            set_mark(hash);
        bytes += piece;
        size -= piece;
    }
}

bool running_hash_read(running_hash *hash, int descriptor, size_t end) {
    char chunk[READ_CHUNK_BYTES];
    while (hash->size < end) {
        const size_t wanted = MIN(sizeof chunk, end - hash->size);
        const ssize_t got = pread(descriptor, chunk, wanted, (off_t)hash->size);
        if (got < 0)
            return false;
        if (got == 0)
            break;
        running_hash_add(hash, chunk, (size_t)got);
    }
    return true;
}

sha256_text running_hash_text(const running_hash *hash) {
    SHA2_CTX copy = hash->context;
    sha256_text text;
    SHA256End(&copy, text.hex);
    return text;
}

void hash_mark_to_json(json_builder *json, cJSON *parent, const char *key, const hash_mark *mark) {
    cJSON *const object = json_add(json, parent, key, cJSON_CreateObject());
    json_add_number(json, object, "offset", (double)mark->offset);
    cJSON *const words = json_add(json, object, "words", cJSON_CreateArray());
    for (size_t i = 0; i < COUNT_OF(mark->words); i++)
        json_add_number(json, words, NULL, mark->words[i]);
}

hash_mark hash_mark_from_json(const cJSON *object) {
    hash_mark mark;
    /* The hash counts in bits, so a larger offset would overflow. */
    if (!json_count(object, "offset", 0, SIZE_MAX / CHAR_BIT, &mark.offset, NULL))
        return MARK_AT_START;
    if (mark.offset % MARK_EVERY != 0)
        return MARK_AT_START;

    const cJSON *const words = json_get(object, "words");
    for (size_t i = 0; i < COUNT_OF(mark.words); i++) {
        const double word = cJSON_GetNumberValue(cJSON_GetArrayItem(words, (int)i));
        if (!(word >= 0 && word <= UINT32_MAX))
            return MARK_AT_START;
        mark.words[i] = (uint32_t)word;
    }
    return mark;
}
