#include "io/csv/readings.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static size_t other_convention(size_t convention) {
    return 1 - convention;
}

static void quote_cell(quoted_cell *cell, size_t line, const char *text) {
    cell->line = line;
    snprintf(cell->text, sizeof cell->text, "%s", text);
}

static void exclude(readings *column, size_t convention) {
    column->excluded[convention] = true;
    if (!readings_ambiguous(column))
        return;

    double *const kept = column->values[other_convention(convention)];
    free(column->values[convention]);
    column->values[0] = kept;
    column->values[1] = NULL;
}

void readings_force(readings *column, const char *name) {
    if (!name[0])
        return;
    const size_t chosen = strcmp(name, column->names[0]) == 0 ? 0 : 1;
    exclude(column, other_convention(chosen));
}

/* Says why none of the conventions that are left can read a cell. */
static bool fail_cell(const readings *column, const bool valid[2], const char *text,
                      retecs_error *error) {
    if (!valid[0] && !valid[1])
        return FAIL(error, "'%.60s' is not %s", text, column->what);

    const size_t needed = valid[1] ? 1 : 0;
    const char *const name_in_force = column->names[other_convention(needed)];
    const quoted_cell *const earlier = &column->excluded_by[needed];
    if (!earlier->line) {
        return FAIL(error, "'%.60s' is not %s under --%s %s", text, column->what, column->flag,
                    name_in_force);
    }
    return FAIL(error,
                "'%.60s' needs --%s %s, but '%s' on line %zu needs --%s %s; write them alike", text,
                column->flag, column->names[needed], earlier->text, earlier->line, column->flag,
                name_in_force);
}

static bool make_room(readings *column) {
    if (column->count < column->capacity)
        return true;
    if (!RESERVE(column->values[0], column->capacity, column->count + 1))
        return false;
    return !column->values[1] || RESIZE(column->values[1], column->capacity);
}

/* The conventions have agreed so far, so the second array starts as a copy of the first. */
static bool start_second_array(readings *column) {
    if (!RESIZE(column->values[1], column->capacity))
        return false;
    memcpy(column->values[1], column->values[0], column->count * sizeof(double));
    return true;
}

bool readings_add(readings *column, const bool valid[2], const double value[2], size_t line,
                  const char *text, retecs_error *error) {
    const bool possible[2] = {valid[0] && !column->excluded[0], valid[1] && !column->excluded[1]};
    if (!possible[0] && !possible[1])
        return fail_cell(column, valid, text, error);

    for (size_t convention = 0; convention < 2; convention++) {
        if (!valid[convention] && !column->excluded[convention]) {
            quote_cell(&column->excluded_by[convention], line, text);
            exclude(column, convention);
        }
    }

    if (!make_room(column))
        return FAIL_MEMORY(error);
    const bool differs = possible[0] && possible[1] && value[0] != value[1];
    if (differs && !column->values[1]) {
        if (!start_second_array(column))
            return FAIL_MEMORY(error);
        quote_cell(&column->difference, line, text);
    }

    column->values[0][column->count] = possible[0] ? value[0] : value[1];
    if (column->values[1])
        column->values[1][column->count] = value[1];
    column->count++;
    return true;
}

bool readings_add_certain(readings *column, double value, size_t line, retecs_error *error) {
    const bool valid[2] = {true, true};
    const double values[2] = {value, value};
    return readings_add(column, valid, values, line, "", error);
}

bool readings_ambiguous(const readings *column) {
    return column->values[1] != NULL;
}

bool readings_settle(readings *column, char *name, size_t name_size, retecs_error *error) {
    if (readings_ambiguous(column)) {
        return FAIL(
            error,
            "'%s' is ambiguous, and nothing else in the column decides it; give --%s %s or --%s %s",
            column->difference.text, column->flag, column->names[0], column->flag,
            column->names[1]);
    }
    if (column->excluded[0] || column->excluded[1]) {
        const size_t remaining = column->excluded[0] ? 1 : 0;
        snprintf(name, name_size, "%s", column->names[remaining]);
    }
    return true;
}

void readings_free(readings *column) {
    free(column->values[0]);
    free(column->values[1]);
    column->values[0] = NULL;
    column->values[1] = NULL;
}
