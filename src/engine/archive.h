/* The inside of an archive, and the one that makes checkpoints in memory. */
#ifndef RETECS_ENGINE_ARCHIVE_H
#define RETECS_ENGINE_ARCHIVE_H

#include <retecs/agent.h>

#include "base/base.h"

typedef struct {
    const char *name;
    retecs_type type;
    bool per_test;
    char *first;
    size_t count, stride;
} archive_field;

struct retecs_archive {
    bool (*move)(retecs_archive *archive, const archive_field *field);
    bool (*move_text)(retecs_archive *archive, const char *name, char **text);
    bool (*holds)(const retecs_archive *archive,
                  const char *name); /* NULL unless it may be of an older version */
    bool loading, failed;
    size_t tests;
    size_t longest; /* no stored length can exceed this, so a damaged one allocates little */
    retecs_error *error;
};

typedef struct {
    char *bytes;
    size_t size, capacity;
} snapshot;

typedef struct {
    retecs_archive archive;
    snapshot *data;
    size_t at;
} snapshot_archive;

snapshot_archive snapshot_archive_open(snapshot *data, bool loading, retecs_error *error);

#endif
