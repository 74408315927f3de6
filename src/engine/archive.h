/* The inside of an archive, and the kind of archive that keeps snapshots in memory. */
#ifndef RETECS_ENGINE_ARCHIVE_H
#define RETECS_ENGINE_ARCHIVE_H

#include <retecs/agent.h>

#include "base/base.h"

/* Values to be saved or loaded: `count` of them from `first` on, `stride` bytes apart. */
typedef struct {
    const char *name;
    retecs_type type;
    bool per_test;
    char *first;
    size_t count, stride;
} archive_field;

struct retecs_archive {
    /* These save or load one field or one text. On failure they fill `error`. */
    bool (*move)(retecs_archive *archive, const archive_field *field);
    bool (*move_text)(retecs_archive *archive, const char *name, char **text);
    /* Whether it has a field. Only an archive that may be of an older version sets this. */
    bool (*holds)(const retecs_archive *archive, const char *name);
    bool loading, failed;
    size_t tests;   /* how many values a field has that has one for each test */
    size_t longest; /* no stored length can exceed this, so a damaged one allocates little */
    retecs_error *error;
};

/* False only where an older version is being loaded, and it lacks the field. */
static inline bool archive_has_field(const retecs_archive *archive, const char *name) {
    return !archive->holds || archive->holds(archive, name);
}

/* The bytes of the fields, one after another and without their names. */
typedef struct {
    char *bytes;
    size_t size, capacity;
} snapshot;

typedef struct {
    retecs_archive archive;
    snapshot *data;
    size_t offset; /* of the next byte to read or write */
} snapshot_archive;

/* An archive that replaces the snapshot's contents. */
snapshot_archive snapshot_archive_for_saving(snapshot *data, retecs_error *error);
/* An archive that reads the snapshot from its start. */
snapshot_archive snapshot_archive_for_loading(snapshot *data, retecs_error *error);

#endif
