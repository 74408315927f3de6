#include "io/csv/extra_columns.h"

#include <fnmatch.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/strings.h"
#include "engine/settings/feature_list.h"
#include "io/csv/cells.h"
#include "io/text/text.h"

static bool has_role(const dataset *data, const char *name, column_role role) {
    return strcmp(data->chosen.column[role], name) == 0;
}

static bool is_verdict(const dataset *data, const char *name) {
    return has_role(data, name, ROLE_VERDICT) || has_role(data, name, ROLE_ERRORS);
}

static bool has_any_role(const dataset *data, const char *name) {
    for (column_role role = 0; role < ROLE_COUNT; role++) {
        if (has_role(data, name, role))
            return true;
    }
    return name[0] && strcmp(data->options.changes_column, name) == 0;
}

static bool is_wanted(const dataset *data, const char *name) {
    if (has_line(data->options.wanted, name))
        return !is_verdict(data, name);
    for (const char *line = data->options.wanted; *line; line += strcspn(line, "\n") + 1) {
        feature_text pattern = {""};
        text_append(pattern.text, sizeof pattern.text, "%.*s", (int)strcspn(line, "\n"), line);
        if (is_pattern(pattern.text) && fnmatch(pattern.text, name, 0) == 0 &&
            !has_any_role(data, name))
            return true;
    }
    return false;
}

static bool add_name(dataset *data, table_cell cell, retecs_error *error) {
    char *converted = utf8_valid(cell.text, cell.length) ? NULL : text_from_windows(cell.text);
    const table_cell name =
        cell_trim(converted ? (table_cell){converted, strlen(converted)} : cell);
    char *clean = text_clean(name.text, name.length);
    free(converted);
    if (!clean)
        return FAIL_MEMORY(error);
    data->header[data->header_count++] = clean;
    return true;
}

bool extra_columns_choose(extra_columns *self, dataset *data, const table_row *header,
                          retecs_error *error) {
    data->header = allocate(header->filled, sizeof *data->header, error);
    if (!data->header)
        return false;
    for (size_t place = 0; place < header->filled; place++) {
        if (!add_name(data, header->cells[place], error))
            return false;
        const char *const name = data->header[place];
        if (!is_wanted(data, name))
            continue;
        for (size_t i = 0; i < self->count; i++) {
            if (strcmp(data->header[self->wanted[i].place], name) == 0) {
                return FAIL(error, "line %zu: columns %zu and %zu are both called %.60s",
                            header->line, self->wanted[i].place + 1, place + 1, name);
            }
        }
        if (self->count == MOST_COLUMNS_HELD)
            return FAIL_USAGE(error, "at most %d columns can be read", MOST_COLUMNS_HELD);
        extra_column *const added = &self->wanted[self->count++];
        *added = (extra_column){
            place, {.what = "a number", .flag = "decimal", .names = {"point", "comma"}}, 0};
        readings_force(&added->values, data->options.decimal);
    }
    return true;
}

static bool parse_signed(table_cell cell, decimal_mark mark, double *value) {
    const bool typeset = strncmp(cell.text, "−", strlen("−")) == 0;
    const size_t sign = typeset ? strlen("−") : *cell.text == '-' || *cell.text == '+';
    if (!grouped_parse(cell.text + sign, cell.length - sign, mark, value) || !isfinite(*value))
        return false;
    if (typeset || *cell.text == '-')
        *value = -*value;
    return true;
}

static bool read_cell(extra_column *column, table_cell cell, size_t line, retecs_error *error) {
    const bool empty = cell_is_missing(cell);
    const bool truth = cell_is(cell, "true") || cell_is(cell, "yes");
    const bool worded = empty || truth || cell_is(cell, "false") || cell_is(cell, "no");
    double values[2] = {truth, truth};
    const bool valid[2] = {worded || parse_signed(cell, POINT_MARK, &values[0]),
                           worded || parse_signed(cell, COMMA_MARK, &values[1])};
    column->empty += empty;
    return readings_add(&column->values, valid, values, line, cell.text, error);
}

static bool fail_at(const extra_column *column, const dataset *data, size_t line,
                    retecs_error *error) {
    return FAIL_WITHIN(error, "line %zu, column %zu (%.60s)", line, column->place + 1,
                       data->header[column->place]);
}

bool extra_columns_read(extra_columns *self, const dataset *data, const table_row *row,
                        retecs_error *error) {
    for (extra_column *column = self->wanted; column < self->wanted + self->count; column++) {
        const table_cell cell =
            column->place < row->count ? cell_trim(row->cells[column->place]) : (table_cell){"", 0};
        if (!read_cell(column, cell, row->line, error))
            return fail_at(column, data, row->line, error);
    }
    return true;
}

bool extra_columns_settle(extra_columns *self, dataset *data, retecs_error *error) {
    for (extra_column *column = self->wanted; column < self->wanted + self->count; column++) {
        readings *const values = &column->values;
        const char *const name = data->header[column->place];
        char mark[sizeof data->chosen.decimal] = "";
        /* The durations may have settled the mark; and where commas part the fields, it is the
         * point. */
        if (readings_ambiguous(values)) {
            readings_force(values,
                           !data->chosen.decimal[0] && strcmp(data->chosen.separator, "comma") == 0
                               ? "point"
                               : data->chosen.decimal);
        }
        if (!readings_settle(values, mark, error))
            return fail_at(column, data, values->difference.line, error);
        if (column->empty) {
            note_add(&data->notes, "%.60s has %s, counted as 0", name,
                     counted(column->empty, "empty cell").text);
        }
    }
    return true;
}

void extra_columns_free(extra_columns *self) {
    for (size_t i = 0; i < self->count; i++)
        readings_free(&self->wanted[i].values);
}

char *further_columns(const dataset *data) {
    const retecs_history *const history = data->history;
    char *text = NULL;
    size_t size;
    FILE *const out = open_memstream(&text, &size);
    if (!out)
        return NULL;
    for (size_t i = 0; history->ran && i < history->column_count; i++)
        fprintf(out, "%s\n", history->columns[i].name);
    for (size_t place = 0; !history->ran && place < data->header_count; place++) {
        const char *const name = data->header[place];
        if (name[0] && !strchr(name, '\n') && !has_any_role(data, name))
            fprintf(out, "%s\n", name);
    }
    if (history->changes && !history->ran)
        fputs(CHANGED_SELF "\n" SIMILARITY "\n", out);
    if (fclose(out) == 0)
        return text;
    free(text);
    return NULL;
}

static bool is_read(const retecs_settings *settings, const char *name) {
    const feature_list *const list = settings_features(settings);
    for (size_t i = 0; i < list->source_count; i++) {
        if (strcmp(list->sources[i].column, name) == 0)
            return true;
    }
    return false;
}

const char *unused_column_at(const dataset *data, const retecs_settings *settings, size_t index) {
    for (size_t place = 0; !data->history->ran && place < data->header_count; place++) {
        const char *const name = data->header[place];
        if (name[0] && !has_any_role(data, name) && !is_read(settings, name) && index-- == 0)
            return name;
    }
    return NULL;
}
