/* A column that can be read by two conventions (1,234 or 01/02/2024), decided by all its cells together. */
#ifndef RETECS_IO_CSV_READINGS_H
#define RETECS_IO_CSV_READINGS_H

#include "base/base.h"

typedef struct {
    size_t line; /* 0 for none */
    char text[64];
} witness;

typedef struct {
    const char *what;     /* "a duration" */
    const char *flag;     /* that settles it */
    const char *names[2]; /* that flag's values */
    double *values[2];    /* the second exists only while both conventions stand and have differed */
    size_t count, capacity;
    bool excluded[2];
    witness against[2], difference;
} readings;

/* Applies the flag's value, which may be empty. */
void readings_force(readings *column, const char *name);
/* Adds a cell, which convention k reads as value[k] if valid[k]. */
bool readings_add(readings *column, const bool valid[2], const double value[2], size_t line, const char *text,
                  retecs_error *error);
bool readings_ambiguous(const readings *column);
/* Fails if the column is ambiguous. Otherwise values[0] holds the result, and `name` gets the convention, if one
 * was needed. */
bool readings_settle(readings *column, char name[16], retecs_error *error);
void readings_free(readings *column);

#endif
