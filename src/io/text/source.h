/* The one place where bytes come in: a file, standard input or memory, unzipped and decoded. */
#ifndef RETECS_IO_TEXT_SOURCE_H
#define RETECS_IO_TEXT_SOURCE_H

#include "base/base.h"

typedef struct {
    const char *path;  /* "-" is standard input; with `bytes`, only a name for messages */
    const void *bytes; /* read these instead of a file */
    size_t size;
    const char
        *encoding; /* NULL or empty to go by byte-order marks; text without one passes unchanged */
    bool hash;
} source_spec;

typedef struct {
    char hex[65];
} sha256_text;

typedef struct source source;

source *source_open(const source_spec *spec, retecs_error *error);
void source_close(source *in);
/* The next piece of text, valid until the next call. Its size is 0 at the end. */
bool source_read(source *in, const char **text, size_t *size, retecs_error *error);
/* The encoding that was marked or given; NULL if neither. */
const char *source_encoding(const source *in);
bool source_is_gzip(const source *in);
/* Of the stored bytes, once all are read. */
sha256_text source_hash(source *in);

typedef struct {
    char *text; /* ends in a NUL; the caller frees it */
    size_t size;
    bool decoded; /* an encoding was marked or given */
    sha256_text hash;
    bool guessed; /* source_read_text took it for Windows-1252 */
} whole_text;

/* Reads everything, refusing more than `most_mib` MiB. Errors start with the file's name. */
bool source_read_all(const source_spec *spec, size_t most_mib, whole_text *whole,
                     retecs_error *error);
/* The same, taking text that is not UTF-8 for Windows-1252, and refusing a mixture and NUL bytes.
 */
bool source_read_text(const source_spec *spec, size_t most_mib, whole_text *whole,
                      retecs_error *error);
sha256_text sha256_of(const void *bytes, size_t size);
/* The name to show in messages. */
const char *source_name(const char *path);

#endif
