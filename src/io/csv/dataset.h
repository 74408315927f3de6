/* A history, and how its file was understood. */
#ifndef RETECS_IO_CSV_DATASET_H
#define RETECS_IO_CSV_DATASET_H

#include "base/strings.h"
#include "engine/history.h"
#include "io/csv/read_options.h"
#include "io/text/notes.h"
#include "io/text/source.h"

enum { MOST_ROWS = 50000000 };

typedef struct {
    retecs_history *history;
    char path[4096], name[256];
    read_options options; /* as they were given */
    sha256_text hash;
    bool gzip;
    const char *layout;  /* the well-known format that its columns resemble, or "plain" */
    read_options chosen; /* what was used, whether it was given or found */
    char **header;       /* the columns' names */
    size_t header_count;
    name_table unreadable; /* columns that were tried, and hold no numbers */
    name_table classes;    /* of one cycle's results, if it has a column for them */
    uint32_t *class_of;    /* by row, or NULL */
    size_t header_line;
    size_t skipped;  /* rows that were dropped because their test did not run */
    note_list notes; /* assumptions made in reading */
} dataset;

/* Makes a data set with an empty history, and names it after `path`. */
dataset *dataset_new(const char *path, const read_options *options, retecs_error *error);
void dataset_free(dataset *data);
/* Frees a data set but for its history, which it returns. */
retecs_history *dataset_into_history(dataset *data);

bool is_sample(const char *path);
/* Whether the path names a sample or an ordinary file, unlike a pipe that can be read only once. */
bool can_be_read_again(const char *path);

#endif
