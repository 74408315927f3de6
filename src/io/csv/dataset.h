/* A history, and how its file was understood. */
#ifndef RETECS_IO_CSV_DATASET_H
#define RETECS_IO_CSV_DATASET_H

#include "base/strings.h"
#include "engine/history.h"
#include "io/text/notes.h"
#include "io/text/source.h"

typedef enum {
    ROLE_CYCLE,
    ROLE_TEST,
    ROLE_VERDICT,
    ROLE_DURATION,
    ROLE_ERRORS,
    ROLE_LAST_RUN,
    ROLE_LAST_RESULTS,
    ROLE_RANK,
    ROLE_COUNT
} column_role;

/* What the file holds. */
typedef enum {
    HOLDS_HISTORY,
    HOLDS_LOG, /* a state folder's history: rows that did not run stay, and `rank` says what ran */
    HOLDS_RESULTS, /* one cycle: no cycle column is needed; skipped rows stay, with `ran` 0 */
    HOLDS_TESTS,   /* one cycle yet to run: nor is a verdict */
} file_content;

/* The user's answers to what a file may leave open. Zeroed or empty, each is found from the file.
 */
typedef struct {
    char column[ROLE_COUNT][128];
    char encoding[40];
    char separator[16], decimal[16], date_order[16], cycles_as[16], one_means[16],
        duration_unit[16];
    char verdicts[1024]; /* WORD=MEANING, joined by commas */
    char changes[1024], changes_column[128];
    char wanted[16384]; /* further columns to read, each name ending in a line feed */
    file_content content;
    bool hash;
    bool two_threads;
} read_options;

typedef struct {
    const char *name;
    size_t offset, size;
    name_list choices; /* NULL for free text */
    const char *help;
} read_flag;

/* The flags that fill read_options, apart from --column. */
extern const read_flag read_flags[];
extern const size_t read_flag_count;
bool read_flag_set(const read_flag *flag, read_options *options, const char *value,
                   retecs_error *error);
/* Takes "verdict=NAME". */
bool read_options_set_column(read_options *options, const char *assignment, retecs_error *error);

typedef struct {
    const char *word;
    size_t length;
    size_t meaning; /* passed, failed or skipped, from 0 */
} word_meaning;

/* Takes the next WORD=MEANING off the text. False at its end, or where none stands. */
bool meaning_next(const char **text, word_meaning *found);

const char *role_name_at(size_t index);

/* The separator's character; 0 if none is named. */
char separator_of(const read_options *options);
void separator_name(read_options *options, char mark);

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

bool is_sample(const char *path);
/* A sample, or an ordinary file. */
bool can_be_read_again(const char *path);

#endif
