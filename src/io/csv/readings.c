#include "io/csv/readings.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void witness_set(witness *seen, size_t line, const char *text) {
    seen->line = line;
    snprintf(seen->text, sizeof seen->text, "%s", text);
}

static void exclude(readings *column, size_t convention) {
    column->excluded[convention] = true;
    if (!column->values[1]) return;
    double *const kept = column->values[!convention];
    free(column->values[convention]);
    column->values[0] = kept;
    column->values[1] = NULL;
}

void readings_force(readings *column, const char *name) {
    if (name[0]) exclude(column, strcmp(name, column->names[0]) == 0);
}

static bool fail_cell(const readings *column, const bool valid[2], const char *text, retecs_error *error) {
    if (!valid[0] && !valid[1]) return FAIL(error, "'%.60s' is not %s", text, column->what);
    const size_t needed = valid[1];
    const witness *const against = &column->against[needed];
    if (!against->line)
        return FAIL(error, "'%.60s' is not %s under --%s %s", text, column->what, column->flag, column->names[!needed]);
    return FAIL(error, "'%.60s' needs --%s %s, but '%s' on line %zu needs --%s %s; write them alike", text,
                column->flag, column->names[needed], against->text, against->line, column->flag,
                column->names[!needed]);
}

bool readings_add(readings *column, const bool valid[2], const double value[2], size_t line, const char *text,
                  retecs_error *error) {
    const bool stands[2] = {valid[0] && !column->excluded[0], valid[1] && !column->excluded[1]};
    if (!stands[0] && !stands[1]) return fail_cell(column, valid, text, error);
    for (size_t k = 0; k < 2; k++) {
        if (stands[k] || column->excluded[k]) continue;
        witness_set(&column->against[k], line, text);
        exclude(column, k);
    }
    if (column->count == column->capacity && (!RESERVE(column->values[0], column->capacity, column->count + 1) ||
                                              (column->values[1] && !RESIZE(column->values[1], column->capacity))))
        return FAIL_MEMORY(error);
    if (stands[0] && stands[1] && value[0] != value[1] && !column->values[1]) {
        if (!RESIZE(column->values[1], column->capacity)) return FAIL_MEMORY(error);
        memcpy(column->values[1], column->values[0], column->count * sizeof(double));
        witness_set(&column->difference, line, text);
    }
    if (column->values[1]) column->values[1][column->count] = value[1];
    column->values[0][column->count++] = value[!stands[0]];
    return true;
}

bool readings_ambiguous(const readings *column) {
    return column->values[1] != NULL;
}

bool readings_settle(readings *column, char name[16], retecs_error *error) {
    if (readings_ambiguous(column))
        return FAIL(error, "'%s' is ambiguous, and nothing else in the column decides it; give --%s %s or --%s %s",
                    column->difference.text, column->flag, column->names[0], column->flag, column->names[1]);
    if (column->excluded[0] || column->excluded[1]) snprintf(name, 16, "%s", column->names[column->excluded[0]]);
    return true;
}

void readings_free(readings *column) {
    free(column->values[0]);
    free(column->values[1]);
    column->values[0] = column->values[1] = NULL;
}
