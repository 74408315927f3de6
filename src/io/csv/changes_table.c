#include "io/csv/changes_table.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/system.h"
#include "io/csv/cells.h"
#include "io/csv/changes.h"
#include "io/csv/table.h"

enum { CYCLE_COLUMN, PATHS_COLUMN, CHANGES_COLUMNS };

typedef struct {
    retecs_history *history;
    const char *names[CHANGES_COLUMNS];
    char separator;   /* 0 to find it */
    bool holds_lists; /* a cell lists paths, as in a history's own column */

    bool has_header;
    size_t places[CHANGES_COLUMNS];
    uint32_t *cycle_of_label;
    /* The latest list and its cycle. Every row of a cycle may repeat the list, which is then read
     * only once. */
    char *last_list;
    size_t last_cycle;

    size_t rows;
    size_t strays; /* rows whose cycle the history does not have */
    short_text first_stray;
    sha256_text hash;
} changes_reader;

static size_t score_header(void *context, const table_row *row) {
    const changes_reader *const self = context;
    size_t found = 0;
    for (size_t i = 0; i < CHANGES_COLUMNS; i++) {
        if (cell_place(row, self->names[i]) != NO_COLUMN)
            found++;
    }
    return found;
}

static bool take_header(changes_reader *self, const table_row *row, retecs_error *error) {
    for (size_t i = 0; i < CHANGES_COLUMNS; i++) {
        self->places[i] = cell_place(row, self->names[i]);
        if (self->places[i] == NO_COLUMN)
            return FAIL(error, "it has no column '%.100s' for the changes", self->names[i]);
    }
    self->has_header = true;
    return true;
}

/* Finds a cycle's label, even if a spreadsheet has turned 7 into 7.0. */
static uint32_t find_label(const name_table *labels, table_cell cell) {
    const uint32_t exact = names_find(labels, cell.text, cell.length);
    double number;
    if (exact != NO_NAME || !number_parse(cell.text, cell.length, &number))
        return exact;
    const short_text plain = number_text(number);
    return names_find(labels, plain.text, strlen(plain.text));
}

static void count_stray(changes_reader *self, table_cell label) {
    if (!self->strays)
        self->first_stray = short_format("%.*s", (int)MIN(label.length, 40), label.text);
    self->strays++;
}

static bool take_list(changes_reader *self, size_t cycle, table_cell list, retecs_error *error) {
    if (self->last_list && cycle == self->last_cycle && strcmp(self->last_list, list.text) == 0)
        return true;
    free(self->last_list);
    self->last_list = strdup(list.text);
    self->last_cycle = cycle;
    return changes_add_cell(self->history, cycle, list, error);
}

static bool take_row(void *context, const table_row *row, retecs_error *error) {
    changes_reader *const self = context;
    if (!self->has_header)
        return take_header(self, row, error);

    self->rows++;
    const table_cell label = trimmed_cell_at(row, self->places[CYCLE_COLUMN]);
    const uint32_t label_number = find_label(&self->history->labels, label);
    if (label_number == NO_NAME) {
        count_stray(self, label);
        return true;
    }

    const size_t cycle = self->cycle_of_label[label_number];
    const table_cell paths = trimmed_cell_at(row, self->places[PATHS_COLUMN]);
    if (self->holds_lists)
        return take_list(self, cycle, paths, error);
    return changes_add_lines(self->history, cycle, paths.text, paths.length, error);
}

static bool read_rows(changes_reader *self, source *in, retecs_error *error) {
    table_reader reader = {.context = self,
                           .score = score_header,
                           .good_score = CHANGES_COLUMNS,
                           .take = take_row,
                           .separator = self->separator};
    if (!table_read(in, &reader, error))
        return false;
    if (!self->has_header)
        return FAIL(error, "it is empty");
    self->hash = source_hash(in);
    return true;
}

static bool read_table(changes_reader *self, const source_spec *spec, retecs_error *error) {
    const retecs_history *const history = self->history;
    self->cycle_of_label = allocate(history->labels.count, sizeof *self->cycle_of_label, error);
    if (!self->cycle_of_label)
        return false;
    for (uint32_t cycle = 0; cycle < history->cycles; cycle++)
        self->cycle_of_label[history->label[cycle]] = cycle;

    source *const in = source_open(spec, error);
    const bool ok = in && read_rows(self, in, error);
    source_close(in);
    free(self->cycle_of_label);
    free(self->last_list);
    return ok;
}

static void note_gaps(const changes_reader *self, note_list *notes) {
    const retecs_history *const history = self->history;
    if (self->strays && self->strays == self->rows) {
        warning_add_once(
            notes,
            "the changes match no cycle: theirs are like '%s', and the history's like '%.40s'",
            self->first_stray.text, history_cycle_label(history, 0));
    } else if (self->strays && !self->holds_lists) {
        note_add(notes, "no cycle matches %s of the changes, such as '%s'",
                 counted(self->strays, "line").text, self->first_stray.text);
    }

    size_t unknown = 0;
    for (size_t cycle = 0; cycle < history->cycles; cycle++) {
        if (!changes_at(history, cycle))
            unknown++;
    }
    if (unknown)
        note_add(notes, "the changes of %s are unknown", counted(unknown, "cycle").text);
    note_useless_changes(history, notes);
}

static bool begin_changes(dataset *data, const source_spec *spec, retecs_error *error) {
    if (!spec->bytes && is_stream(spec->path)) {
        return FAIL_USAGE(error,
                          "changes are read more than once, so %.300s must be an ordinary file",
                          source_name(spec->path));
    }
    return changes_begin(data->history, error);
}

static bool finish_changes(dataset *data, const changes_reader *reader, retecs_error *error) {
    const bool is_log = data->options.content == HOLDS_LOG;
    if (!changes_match(data->history, !is_log, error))
        return false;
    if (!is_log)
        note_gaps(reader, &data->notes);
    return true;
}

static bool read_from_column(dataset *data, const source_spec *history_file, retecs_error *error) {
    changes_reader reader = {.history = data->history,
                             .names = {[CYCLE_COLUMN] = data->chosen.column[ROLE_CYCLE],
                                       [PATHS_COLUMN] = data->options.changes_column},
                             .separator = separator_of(&data->chosen),
                             .holds_lists = true};
    if (!begin_changes(data, history_file, error))
        return false;
    if (!read_table(&reader, history_file, error))
        return false;
    return finish_changes(data, &reader, error);
}

/* In the value of --changes, {} stands for the history's path without .csv or .csv.gz, so that one
 * flag serves several histories. */
static void expand_changes_path(const dataset *data, char *path, size_t size) {
    const char *const given = data->options.changes;
    const char *const braces = strstr(given, "{}");
    path[0] = '\0';
    if (!braces) {
        text_append(path, size, "%s", given);
        return;
    }
    const int stem_length = (int)csv_stem_length(data->path);
    text_append(path, size, "%.*s%.*s%s", (int)(braces - given), given, stem_length, data->path,
                braces + strlen("{}"));
}

static bool read_from_file(dataset *data, retecs_error *error) {
    expand_changes_path(data, data->chosen.changes, sizeof data->chosen.changes);
    const source_spec spec = {.path = data->chosen.changes, .wants_hash = true};
    changes_reader reader = {.history = data->history,
                             .names = {[CYCLE_COLUMN] = "cycle", [PATHS_COLUMN] = "path"}};
    if (!begin_changes(data, &spec, error))
        return false;
    if (!read_table(&reader, &spec, error))
        return FAIL_WITHIN(error, "its changes, %s", spec.path);

    /* The same history with other changes is another data set, so its hash covers both files. */
    if (data->options.hash) {
        const sha256_text hashes[] = {data->hash, reader.hash};
        data->hash = sha256_of(hashes, sizeof hashes);
    }
    return finish_changes(data, &reader, error);
}

bool dataset_read_changes(dataset *data, const source_spec *history_file, retecs_error *error) {
    const read_options *const options = &data->options;
    if (!data->history->cycles || holds_one_cycle(options))
        return true;

    const bool names_column = options->changes_column[0] != '\0';
    const bool names_file = options->changes[0] != '\0';
    if (names_column && names_file)
        return FAIL_USAGE(error, "give --changes or --column changes=NAME, not both");
    if (names_column)
        return read_from_column(data, history_file, error);
    if (names_file)
        return read_from_file(data, error);
    return true;
}
