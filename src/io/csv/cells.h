/* What single cells of a history mean. */
#ifndef RETECS_IO_CSV_CELLS_H
#define RETECS_IO_CSV_CELLS_H

#include "base/base.h"
#include "io/csv/columns.h"

typedef struct {
    size_t line; /* 0 for none */
    char text[64];
} witness;

typedef struct {
    const char *what;     /* "a duration" */
    const char *flag;     /* that settles it */
    const char *names[2]; /* that flag's values */
    double *values[2]; /* the second exists only while both conventions stand and have differed */
    size_t count, capacity;
    bool excluded[2];
    witness against[2], difference;
} readings;

/* Applies the flag's value, which may be empty. */
void readings_force(readings *column, const char *name);
/* Adds a cell, which convention k reads as value[k] if valid[k]. */
bool readings_add(readings *column, const bool valid[2], const double value[2], size_t line,
                  const char *text, retecs_error *error);
bool readings_ambiguous(const readings *column);
/* Fails if the column is ambiguous. Otherwise values[0] holds the result, and `name` gets the
 * convention, if one was needed. */
bool readings_settle(readings *column, char name[16], retecs_error *error);
void readings_free(readings *column);

typedef enum { VERDICT_PASSED, VERDICT_FAILED, VERDICT_SKIPPED } verdict;

#define DURATION_READINGS                                                                          \
    ((readings){.what = "a duration", .flag = "decimal", .names = {"point", "comma"}})
#define DATE_READINGS                                                                              \
    ((readings){.what = "a date", .flag = "date-order", .names = {"day-first", "month-first"}})

/* Drops spaces, no-break ones too, from both ends. The text may no longer end at its NUL. */
table_cell cell_trim(table_cell cell);
/* The first cell that is this name, whatever its case and spaces; SIZE_MAX if none is. */
size_t cell_place(const table_row *row, const char *name);
/* Without regard to case. */
bool cell_is(table_cell cell, const char *word);
/* Empty, or as R, pandas, databases and spreadsheets write a missing value. */
bool cell_is_missing(table_cell cell);
/* A word that the user has given a meaning, with --verdict. */
bool verdict_from_meanings(table_cell cell, const char *meanings, verdict *result);
/* A verdict spelled as a word, such as "ok" or "Timed out". */
bool verdict_from_word(table_cell cell, verdict *result);
bool verdict_parse(table_cell cell, verdict_sense sense, verdict *result, retecs_error *error);
/* A list of earlier results, newest first. It leaves `last_run` alone. */
bool results_parse(table_cell cell, verdict_sense sense, retecs_past *past, retecs_error *error);
/* `unit` is one of --duration-unit, or empty for seconds. */
double duration_in_seconds(double amount, const char *unit);
/* `unit` is that of plain numbers, or empty. Sets `has_unit` if the cell names its own. */
bool duration_add(readings *column, table_cell cell, size_t line, const char *unit, bool *has_unit,
                  retecs_error *error);
/* A date, or a number such as epoch seconds. An empty cell becomes -infinity. */
bool date_add(readings *column, table_cell cell, size_t line, retecs_error *error);

#endif
