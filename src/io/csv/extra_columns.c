#include "io/csv/extra_columns.h"

#include <fnmatch.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/strings.h"
#include "engine/settings/feature_list.h"
#include "io/csv/cells.h"
#include "io/text/text.h"

#define TYPESET_MINUS "−"

static bool has_role(const dataset *data, const char *name, column_role role) {
    return strcmp(data->chosen.column[role], name) == 0;
}

bool is_verdict_column(const dataset *data, const char *name) {
    return has_role(data, name, ROLE_VERDICT) || has_role(data, name, ROLE_ERRORS);
}

static bool has_any_role(const dataset *data, const char *name) {
    for (column_role role = 0; role < ROLE_COUNT; role++) {
        if (has_role(data, name, role))
            return true;
    }
    return name[0] && strcmp(data->options.changes_column, name) == 0;
}

/* Whether one of the lines is a pattern that matches the name. */
static bool matches_a_pattern(const char *lines, const char *name) {
    while (*lines) {
        const size_t length = strcspn(lines, "\n");
        feature_text pattern = {""};
        text_append(pattern.text, sizeof pattern.text, "%.*s", (int)length, lines);
        if (is_pattern(pattern.text) && fnmatch(pattern.text, name, 0) == 0)
            return true;
        lines += length + 1;
    }
    return false;
}

/* A name can ask for any column but the verdict. A pattern takes only those without a role. */
static bool is_wanted(const dataset *data, const char *name) {
    if (has_line(data->options.wanted, name))
        return !is_verdict_column(data, name);
    return matches_a_pattern(data->options.wanted, name) && !has_any_role(data, name);
}

static bool add_header_name(dataset *data, table_cell cell, retecs_error *error) {
    char *const converted =
        utf8_valid(cell.text, cell.length) ? NULL : text_from_windows(cell.text);
    if (converted)
        cell = (table_cell){converted, strlen(converted)};
    cell = cell_trim(cell);
    char *const name = text_clean(cell.text, cell.length);
    free(converted);
    if (!name)
        return FAIL_MEMORY(error);
    data->header[data->header_count++] = name;
    return true;
}

static bool pick_column(extra_columns *self, const dataset *data, size_t place, size_t header_line,
                        retecs_error *error) {
    const char *const name = data->header[place];
    for (size_t i = 0; i < self->count; i++) {
        const size_t earlier = self->wanted[i].place;
        if (strcmp(data->header[earlier], name) == 0) {
            return FAIL(error, "line %zu: columns %zu and %zu are both called %.60s", header_line,
                        earlier + 1, place + 1, name);
        }
    }
    if (self->count == MOST_COLUMNS_HELD)
        return FAIL_USAGE(error, "at most %d columns can be read", MOST_COLUMNS_HELD);

    extra_column *const column = &self->wanted[self->count++];
    *column = (extra_column){.place = place, .numbers = DECIMAL_READINGS("a number")};
    readings_force(&column->numbers, data->options.decimal);
    return true;
}

bool extra_columns_choose(extra_columns *self, dataset *data, const table_row *header,
                          retecs_error *error) {
    data->header = allocate(header->filled, sizeof *data->header, error);
    if (!data->header)
        return false;
    for (size_t place = 0; place < header->filled; place++) {
        if (!add_header_name(data, header->cells[place], error))
            return false;
        if (!is_wanted(data, data->header[place]))
            continue;
        if (!pick_column(self, data, place, header->line, error))
            return false;
    }
    return true;
}

/* The length in bytes of the sign that starts the text, or 0. */
static size_t sign_length(const char *text) {
    if (strncmp(text, TYPESET_MINUS, strlen(TYPESET_MINUS)) == 0)
        return strlen(TYPESET_MINUS);
    return text[0] == '-' || text[0] == '+' ? 1 : 0;
}

static bool parse_signed(table_cell cell, decimal_mark mark, double *value) {
    const size_t sign = sign_length(cell.text);
    if (!grouped_parse(cell.text + sign, cell.length - sign, mark, value) || !isfinite(*value))
        return false;
    if (sign && cell.text[0] != '+')
        *value = -*value;
    return true;
}

static bool read_cell(extra_column *column, table_cell cell, size_t line, retecs_error *error) {
    if (cell_is_missing(cell)) {
        column->empty_cells++;
        return readings_add_certain(&column->numbers, 0, line, error);
    }
    if (cell_is(cell, "true") || cell_is(cell, "yes"))
        return readings_add_certain(&column->numbers, 1, line, error);
    if (cell_is(cell, "false") || cell_is(cell, "no"))
        return readings_add_certain(&column->numbers, 0, line, error);

    bool valid[2];
    double value[2] = {0, 0};
    for (decimal_mark mark = POINT_MARK; mark <= COMMA_MARK; mark++)
        valid[mark] = parse_signed(cell, mark, &value[mark]);
    return readings_add(&column->numbers, valid, value, line, cell.text, error);
}

static bool fail_at(const extra_column *column, const dataset *data, size_t line,
                    retecs_error *error) {
    return FAIL_WITHIN(error, "line %zu, column %zu (%.60s)", line, column->place + 1,
                       data->header[column->place]);
}

bool extra_columns_read(extra_columns *self, const dataset *data, const table_row *row,
                        retecs_error *error) {
    for (size_t i = 0; i < self->count; i++) {
        extra_column *const column = &self->wanted[i];
        if (!read_cell(column, trimmed_cell_at(row, column->place), row->line, error))
            return fail_at(column, data, row->line, error);
    }
    return true;
}

/* The decimal mark for a column that does not show its own; empty if nothing decides it. The
 * durations may have settled the mark. If not, it is the point in a comma-separated file. */
static const char *default_decimal_mark(const read_options *chosen) {
    if (chosen->decimal[0])
        return chosen->decimal;
    return strcmp(chosen->separator, "comma") == 0 ? "point" : "";
}

bool extra_columns_settle(extra_columns *self, dataset *data, retecs_error *error) {
    for (size_t i = 0; i < self->count; i++) {
        extra_column *const column = &self->wanted[i];
        readings *const numbers = &column->numbers;
        if (readings_ambiguous(numbers))
            readings_force(numbers, default_decimal_mark(&data->chosen));

        char unused_mark[sizeof data->chosen.decimal];
        if (!readings_settle(numbers, unused_mark, sizeof unused_mark, error))
            return fail_at(column, data, numbers->difference.line, error);
        if (column->empty_cells) {
            note_add(&data->notes, "%.60s has %s, counted as 0", data->header[column->place],
                     counted(column->empty_cells, "empty cell").text);
        }
    }
    return true;
}

void extra_columns_free(extra_columns *self) {
    for (size_t i = 0; i < self->count; i++)
        readings_free(&self->wanted[i].numbers);
}

static void write_further_columns(FILE *out, const dataset *data) {
    const retecs_history *const history = data->history;
    /* A log offers only the columns that have been read from it. */
    if (history->ran) {
        for (size_t i = 0; i < history->column_count; i++)
            fprintf(out, "%s\n", history->columns[i].name);
        return;
    }

    for (size_t place = 0; place < data->header_count; place++) {
        const char *const name = data->header[place];
        if (name[0] && !strchr(name, '\n') && !has_any_role(data, name))
            fprintf(out, "%s\n", name);
    }
    if (history->changes)
        fputs(CHANGED_SELF "\n" SIMILARITY "\n", out);
}

char *further_columns(const dataset *data) {
    char *text = NULL;
    size_t size;
    FILE *const out = open_memstream(&text, &size);
    if (!out)
        return NULL;
    write_further_columns(out, data);
    if (fclose(out) != 0) {
        free(text);
        return NULL;
    }
    return text;
}

static bool is_read_by_a_feature(const retecs_settings *settings, const char *name) {
    const feature_list *const list = settings_features(settings);
    for (size_t i = 0; i < list->source_count; i++) {
        if (strcmp(list->sources[i].column, name) == 0)
            return true;
    }
    return false;
}

const char *unused_column_at(const dataset *data, const retecs_settings *settings, size_t index) {
    if (data->history->ran)
        return NULL;
    size_t unused_so_far = 0;
    for (size_t place = 0; place < data->header_count; place++) {
        const char *const name = data->header[place];
        if (!name[0] || has_any_role(data, name) || is_read_by_a_feature(settings, name))
            continue;
        if (unused_so_far == index)
            return name;
        unused_so_far++;
    }
    return NULL;
}
