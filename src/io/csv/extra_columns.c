#include "io/csv/extra_columns.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "engine/feature_list.h"
#include "io/csv/cells.h"
#include "io/text/text.h"

static bool has_role(const dataset *data, const char *name, column_role role) {
    return strcmp(data->chosen.column[role], name) == 0;
}

static bool is_verdict(const dataset *data, const char *name) {
    return has_role(data, name, ROLE_VERDICT) || has_role(data, name, ROLE_ERRORS);
}

static bool add_name(dataset *data, table_cell cell, retecs_error *error) {
    char *converted = utf8_valid(cell.text, cell.length) ? NULL : text_from_windows(cell.text);
    const table_cell name = cell_trim(converted ? (table_cell){converted, strlen(converted)} : cell);
    char *clean = text_clean(name.text, name.length);
    free(converted);
    if (!clean) return FAIL_MEMORY(error);
    data->header[data->header_count++] = clean;
    return true;
}

bool extra_columns_choose(extra_columns *self, dataset *data, const table_row *header, retecs_error *error) {
    data->header = allocate(header->filled, sizeof *data->header, error);
    if (!data->header) return false;
    for (size_t place = 0; place < header->filled; place++) {
        if (!add_name(data, header->cells[place], error)) return false;
        const char *const name = data->header[place];
        if (!listed_column(data->options.wanted, name) || is_verdict(data, name)) continue;
        for (size_t i = 0; i < self->count; i++)
            if (strcmp(data->header[self->wanted[i].place], name) == 0)
                return FAIL(error, "line %zu: columns %zu and %zu are both called %.60s", header->line,
                            self->wanted[i].place + 1, place + 1, name);
        if (self->count == MOST_COLUMNS_HELD)
            return FAIL_USAGE(error, "at most %d columns can be read", MOST_COLUMNS_HELD);
        extra_column *const added = &self->wanted[self->count++];
        *added = (extra_column){place, {.what = "a number", .flag = "decimal", .names = {"point", "comma"}}, 0};
        readings_force(&added->values, data->options.decimal);
    }
    return true;
}

static bool is_word(table_cell cell, const char *word) {
    return cell.length == strlen(word) && strncasecmp(cell.text, word, cell.length) == 0;
}

/* As R, pandas, databases and spreadsheets write a missing value. */
static bool is_empty(table_cell cell) {
    static const char *const words[] = {"", "NA", "N/A", "#N/A", "<NA>", "NaN", "null", "None"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (is_word(cell, words[i])) return true;
    return false;
}

static bool parse_signed(table_cell cell, decimal_mark mark, double *value) {
    const bool typeset = strncmp(cell.text, "−", strlen("−")) == 0;
    const size_t sign = typeset ? strlen("−") : *cell.text == '-' || *cell.text == '+';
    if (!grouped_parse(cell.text + sign, cell.length - sign, mark, value) || !isfinite(*value)) return false;
    if (typeset || *cell.text == '-') *value = -*value;
    return true;
}

static bool read_cell(extra_column *column, table_cell cell, size_t line, retecs_error *error) {
    const bool empty = is_empty(cell), truth = is_word(cell, "true") || is_word(cell, "yes");
    const bool worded = empty || truth || is_word(cell, "false") || is_word(cell, "no");
    double values[2] = {truth, truth};
    const bool valid[2] = {worded || parse_signed(cell, POINT_MARK, &values[0]),
                           worded || parse_signed(cell, COMMA_MARK, &values[1])};
    column->empty += empty;
    return readings_add(&column->values, valid, values, line, cell.text, error);
}

static bool fail_at(const extra_column *column, const dataset *data, size_t line, retecs_error *error) {
    return FAIL_WITHIN(error, "line %zu, column %zu (%.60s)", line, column->place + 1, data->header[column->place]);
}

bool extra_columns_read(extra_columns *self, const dataset *data, const table_row *row, retecs_error *error) {
    for (extra_column *column = self->wanted; column < self->wanted + self->count; column++) {
        const table_cell cell = column->place < row->count ? cell_trim(row->cells[column->place]) : (table_cell){"", 0};
        if (!read_cell(column, cell, row->line, error)) return fail_at(column, data, row->line, error);
    }
    return true;
}

bool extra_columns_settle(extra_columns *self, dataset *data, retecs_error *error) {
    for (extra_column *column = self->wanted; column < self->wanted + self->count; column++) {
        readings *const values = &column->values;
        const char *const name = data->header[column->place];
        char mark[sizeof data->chosen.decimal] = "";
        /* The durations may have settled the mark; and where commas part the fields, it is the point. */
        if (readings_ambiguous(values))
            readings_force(values, !data->chosen.decimal[0] && strcmp(data->chosen.separator, "comma") == 0
                                       ? "point"
                                       : data->chosen.decimal);
        if (!readings_settle(values, mark, error)) return fail_at(column, data, values->difference.line, error);
        if (column->empty)
            note_add(&data->notes, "%.60s has %s, counted as 0", name, counted(column->empty, "empty cell").text);
    }
    return true;
}

void extra_columns_free(extra_columns *self) {
    for (size_t i = 0; i < self->count; i++) readings_free(&self->wanted[i].values);
}

const char *unused_column_at(const dataset *data, const retecs_settings *settings, size_t index) {
    for (size_t place = 0; !data->history->ran && place < data->header_count; place++) {
        const char *const name = data->header[place];
        bool used =
            !name[0] || (history_column(data->history, name) &&
                         (text_names_column(settings->features, name) ||
                          (settings->agent->flags & FOLLOWS_POLICY && text_names_column(settings->policy, name))));
        for (column_role role = 0; role < ROLE_COUNT; role++) used |= has_role(data, name, role);
        if (!used && index-- == 0) return name;
    }
    return NULL;
}
