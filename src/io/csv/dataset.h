/* A history, and how its file was understood. */
#ifndef RETECS_IO_CSV_DATASET_H
#define RETECS_IO_CSV_DATASET_H

#include "engine/history.h"
#include "io/csv/read_options.h"
#include "io/text/notes.h"
#include "io/text/source.h"

enum { MOST_ROWS = 50000000 };

typedef struct {
    retecs_history *history;
    char path[4096], name[256];
    read_options options;
    sha256_text hash;
    bool gzip;
    const char *layout;
    read_options chosen; /* what was used, given or found */
    char **header;       /* the columns' names */
    size_t header_count;
    name_table unreadable; /* columns that were tried, and hold no numbers */
    name_table classes;    /* of one cycle's results, if it has a column for them */
    uint32_t *class_of;    /* by row, or NULL */
    size_t header_line, skipped;
    note_list notes; /* assumptions made in reading */
} dataset;

/* With an empty history, named after `path`. */
dataset *dataset_new(const char *path, const read_options *options, retecs_error *error);
void dataset_free(dataset *data);

#endif
