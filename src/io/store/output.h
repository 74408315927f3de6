/* Atomic writes: a file is the old one or the new one, never half of either. */
#ifndef RETECS_IO_STORE_OUTPUT_H
#define RETECS_IO_STORE_OUTPUT_H

#include <stdio.h>

#include "base/base.h"

typedef struct {
    FILE *file;
    const char *name; /* the path as given, which must outlive the output */
    /* The file that is to be replaced or made. It is NULL where the output goes straight to "-", a
     * descriptor, a pipe or a device. */
    char *target;
    char *temporary; /* the new file's path until it is renamed to `target` */
    bool unnamed;    /* the new file has no name yet, so a kill leaves nothing behind */
} output;

/* Opens `out->file` for writing. What is at `path` stays as it is until the output is committed. */
bool output_open(output *out, const char *path, retecs_error *error);
/* Puts the file in place and closes it. If anything failed, the old file stays. */
bool output_commit(output *out, retecs_error *error);
/* Commits the output if `ok`. Otherwise it drops the output, leaves the old file, and fails. */
bool output_close(output *out, bool ok, retecs_error *error);
/* Returns the descriptor that a path such as /dev/stderr or /dev/fd/3 names, also through links.
 * Returns -1 if it names none. */
int descriptor_named(const char *path);
/* Opens a separate stream that writes where the descriptor does, at its offset and in its mode. On
 * failure it returns NULL and sets errno. */
FILE *descriptor_stream(int descriptor);
/* Tells whether two paths lead to one regular file. */
bool same_file(const char *a, const char *b);

#endif
