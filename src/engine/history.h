/* The inside of a history: flat arrays with an entry for each row, cycle after cycle. */
#ifndef RETECS_ENGINE_HISTORY_H
#define RETECS_ENGINE_HISTORY_H

#include <retecs/history.h>
#include <retecs/record.h>

#include "base/names.h"

/* No duration may be longer than this, so that sums of durations stay finite. */
#define LONGEST_DURATION 1e18

enum { MOST_COLUMNS_HELD = 128 };

/* A further column of the file, with a value for each row. */
typedef struct {
    char *name;
    double *values;
    bool judged; /* it has been checked for a leak */
    bool leaks;  /* it gives away its row's verdict */
} history_values;

/* The files that a cycle changed; see changes.h. */
typedef struct {
    /* Numbers in the table of paths, in the order given. Matching drops the repeats. */
    uint32_t *paths;
    size_t count, capacity;
    bool known; /* if they are known and there are no paths, nothing changed */
} cycle_changes;

typedef struct {
    name_table paths;
    cycle_changes *cycles;
    size_t cycle_count;
    /* By row, the path that it is the test of, or else the most similar; NO_NAME if none is. */
    uint32_t *nearest;
    bool has_words; /* some test's name has a letter */
} change_set;

struct retecs_history {
    size_t rows, row_capacity;
    uint32_t *test;
    double *duration;
    uint8_t *failed;
    retecs_past *recorded; /* from LastRun and LastResults; NULL if the file lacks either */
    bool has_results;      /* some LastResults is not empty */
    /* A pipeline's log says what really ran: each row's rank, 0 if it did not. NULL for other
     * histories. */
    uint32_t *ran;
    /* The limits that a log's cycles had before the limits last changed, oldest first. */
    struct former_limits *former;
    size_t former_count;
    bool in_seconds; /* the durations' unit is known */

    size_t cycles, start_capacity, label_capacity;
    size_t widest;   /* the most rows that a cycle has */
    size_t *start;   /* each cycle's first row, and then the end */
    uint32_t *label; /* each cycle's entry in `labels` */
    name_table labels;
    name_table names; /* the tests with rows, then any that only a loaded agent knows */
    size_t tests;     /* how many of the names have rows */

    change_set *changes; /* NULL if the history has none */
    history_values columns[MOST_COLUMNS_HELD];
    _Atomic size_t column_count; /* one may be added while other threads run on the rest */
};

/* The values of a further column; NULL if the history holds none of that name. */
const double *history_column(const retecs_history *history, const char *name);
/* Adds a further column. It takes over `values`, which come from malloc, even on failure. NULL
 * values count as being out of memory. */
bool history_add_column(retecs_history *history, const char *name, double *values,
                        retecs_error *error);

/* Closes a cycle that ends before row `end`, for readers that fill the arrays themselves. */
bool history_close_cycle(retecs_history *history, size_t end, const char *label,
                         retecs_error *error);
const char *history_cycle_label(const retecs_history *history, size_t index);
/* The test's first row from `from` on, or `end` if it has none before that. */
size_t history_find_row(const retecs_history *history, uint32_t test, size_t from, size_t end);
/* How many of the rows failed. */
size_t history_failures(const retecs_history *history);

#endif
