/* How to read a file: its columns' roles, and the user's answers to what it leaves open. */
#ifndef RETECS_IO_CSV_READ_OPTIONS_H
#define RETECS_IO_CSV_READ_OPTIONS_H

#include "base/strings.h"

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

/* The names of the roles that --column can assign, which are all but the rank. */
const char *role_name_at(size_t index);

/* What the file holds. */
typedef enum {
    HOLDS_HISTORY,
    /* A state folder's history. Rows that did not run are kept, and `rank` says what ran. */
    HOLDS_LOG,
    /* One cycle's results, which need no cycle column. Skipped rows are kept, with `ran` 0. */
    HOLDS_RESULTS,
    /* The tests of one cycle that is yet to run, which need neither a cycle nor a verdict. */
    HOLDS_TESTS,
} file_content;

/* The user's answers to what a file may leave open. An answer that is zero or empty is found from
 * the file. */
typedef struct {
    char column[ROLE_COUNT][128];
    char encoding[40];
    char separator[16];
    char decimal[16];
    char date_order[16];
    char cycles_as[16];
    char one_means[16];
    char duration_unit[16];
    char verdicts[1024];      /* WORD=MEANING, joined by commas */
    char changes[1024];       /* the path of a file of changes */
    char changes_column[128]; /* or the column that lists them */
    char wanted[16384];       /* further columns to read, each name ending in a line feed */
    file_content content;
    bool hash;
    bool two_threads;
} read_options;

static inline bool holds_one_cycle(const read_options *options) {
    return options->content == HOLDS_RESULTS || options->content == HOLDS_TESTS;
}

typedef struct {
    const char *name;
    size_t offset, size; /* of the member of read_options that it fills */
    name_list choices;   /* NULL for free text */
    const char *help;
} read_flag;

/* The flags that fill read_options, apart from --column. */
extern const read_flag read_flags[];
extern const size_t read_flag_count;

/* Checks a flag's value, and stores it in the options. */
bool read_flag_set(const read_flag *flag, read_options *options, const char *value,
                   retecs_error *error);
/* Applies a value of --column, such as "verdict=NAME". */
bool read_options_set_column(read_options *options, const char *assignment, retecs_error *error);

/* The character of the separator that the options name, or 0 if they name none. */
char separator_of(const read_options *options);
/* Stores a separator by its name, or as the character itself if it has no name. */
void read_options_set_separator(read_options *options, char mark);

/* One WORD=MEANING of --verdict. */
typedef struct {
    const char *word;
    size_t length;
    size_t meaning; /* 0 for passed, 1 for failed, 2 for skipped */
} word_meaning;

/* Takes the next WORD=MEANING off the text. Returns false at the text's end, or if something else
 * comes next. */
bool meaning_next(const char **text, word_meaning *found);

#endif
