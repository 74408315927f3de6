/* A column that can be read by two conventions, as 1,234 and 01/02/2024 can. All its cells together
 * decide which one holds. */
#ifndef RETECS_IO_CSV_READINGS_H
#define RETECS_IO_CSV_READINGS_H

#include "base/base.h"

/* A cell that is kept so that a message can quote it. */
typedef struct {
    size_t line; /* 0 if there is no such cell */
    char text[64];
} quoted_cell;

/* The arrays of two have an entry for each convention. */
typedef struct {
    const char *what;     /* what a cell should be, such as "a duration" */
    const char *flag;     /* the flag that chooses a convention */
    const char *names[2]; /* that flag's values */

    /* The cells' values. The second array exists only while both conventions are possible and have
     * read some cell differently. Otherwise the first serves, whichever convention is left. */
    double *values[2];
    size_t count, capacity;

    bool excluded[2];
    quoted_cell excluded_by[2]; /* the first cell that the convention could not read */
    quoted_cell difference;     /* the first cell that the two read differently */
} readings;

#define DECIMAL_READINGS(description)                                                              \
    ((readings){.what = (description), .flag = "decimal", .names = {"point", "comma"}})
#define DATE_READINGS                                                                              \
    ((readings){.what = "a date", .flag = "date-order", .names = {"day-first", "month-first"}})

/* Chooses the convention of this name. An empty name leaves the choice open. */
void readings_force(readings *column, const char *name);
/* Adds a cell, which convention k reads as value[k] if valid[k]. */
bool readings_add(readings *column, const bool valid[2], const double value[2], size_t line,
                  const char *text, retecs_error *error);
/* Adds a cell that has this value by both conventions. */
bool readings_add_certain(readings *column, double value, size_t line, retecs_error *error);
/* Whether both conventions are still possible, and give different values. */
bool readings_ambiguous(const readings *column);
/* Ends the column, and fails if it is ambiguous. Otherwise values[0] holds the result, and `name`
 * gets the name of the convention if the other one was excluded. */
bool readings_settle(readings *column, char *name, size_t name_size, retecs_error *error);
void readings_free(readings *column);

#endif
