/* Atomic writes: a file is the old one or the new one, never half of either. */
#ifndef RETECS_IO_STORE_OUTPUT_H
#define RETECS_IO_STORE_OUTPUT_H

#include <stdio.h>

#include "base/base.h"

typedef struct {
    FILE *file;
    const char *name; /* as given; it must outlive the output */
    char
        *target; /* NULL where there is nothing to replace: "-", a descriptor, a pipe or a device */
    char *temporary;
    bool unnamed; /* the new file has no name yet, so a kill leaves nothing behind */
} output;

bool output_open(output *out, const char *path, retecs_error *error);
/* Puts the file in place and closes it. If anything failed, the old file stays. */
bool output_commit(output *out, retecs_error *error);
/* Commits if `ok`, else leaves the old file. */
bool output_close(output *out, bool ok, retecs_error *error);
/* The descriptor that a path such as /dev/stderr or /dev/fd/3 names, also through links; -1 if it
 * names none. */
int descriptor_named(const char *path);
/* A stream of its own that writes where the descriptor does, at its offset and in its mode. NULL
 * sets errno. */
FILE *descriptor_stream(int descriptor);
bool same_file(const char *a, const char *b);

#endif
