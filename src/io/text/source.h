/* The one place where bytes come in: a file, standard input or memory, unzipped and decoded. */
#ifndef RETECS_IO_TEXT_SOURCE_H
#define RETECS_IO_TEXT_SOURCE_H

#include "base/base.h"

/* What to read, and how. */
typedef struct {
    /* "-" is standard input. With `bytes`, the path is only a name for messages. */
    const char *path;
    const void *bytes; /* if not NULL, these are read instead of a file */
    size_t size;
    /* A byte-order mark overrides this. If it is NULL or empty, text without a mark passes
     * unchanged, unless it starts as UTF-16 does. */
    const char *encoding;
    bool wants_hash; /* whether to work out the SHA-256 of the stored bytes */
} source_spec;

typedef struct {
    char hex[65];
} sha256_text;

typedef struct source source;

source *source_open(const source_spec *spec, retecs_error *error);
void source_close(source *in);
/* Reads the next piece of text, which is valid until the next call. Its size is 0 at the end. */
bool source_read(source *in, const char **text, size_t *size, retecs_error *error);
/* Returns the encoding that was marked, given or recognized, or NULL if there is none. */
const char *source_encoding(const source *in);
bool source_is_gzip(const source *in);
/* Returns the hash of the stored bytes, once all are read. It is empty unless the spec asked for
 * it. */
sha256_text source_hash(source *in);

typedef struct {
    char *text; /* ends in a NUL; the caller frees it */
    size_t size;
    bool decoded; /* an encoding was marked, given or recognized */
    sha256_text hash;
    bool guessed; /* source_read_text took it for Windows-1252 */
} whole_text;

/* Reads everything, refusing more than `most_mib` MiB. Errors start with the file's name. */
bool source_read_all(const source_spec *spec, size_t most_mib, whole_text *whole,
                     retecs_error *error);
/* Reads everything as source_read_all does, and takes text that is not UTF-8 for Windows-1252. It
 * refuses a mixture of the two, and NUL bytes. */
bool source_read_text(const source_spec *spec, size_t most_mib, whole_text *whole,
                      retecs_error *error);
sha256_text sha256_of(const void *bytes, size_t size);
/* Returns the name that messages give to a path. */
const char *source_name(const char *path);

#endif
